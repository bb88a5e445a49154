"""The operator-precedence parser. It tells no nonterminal from another, so its stack has one."""

from collections.abc import Iterable

from grader.engine.grammar import END, Grammar, Production
from grader.engine.operators import EQUALS, TAKES, YIELDS, Relations, relations
from grader.engine.parsers.base import ACCEPT, ERROR, Configuration, Move, Parser


class PrecedenceParser(Parser):
    def __init__(self, grammar: Grammar, table: Relations | None = None) -> None:
        super().__init__(grammar)
        self.table = relations(grammar) if table is None else table
        self.operand = grammar.start  # Stands for every nonterminal.
        self._rules: dict[tuple[str, ...], Production] = {}
        for rule in grammar.rules:
            self._rules.setdefault(self.skeleton(rule.right), rule)

    def skeleton(self, symbols: Iterable[str]) -> tuple[str, ...]:
        return tuple(s if s in self.grammar.lookaheads else self.operand for s in symbols)

    def cell(self, at: Configuration) -> tuple[str, str]:
        return next((s for s in reversed(at.symbols) if s != self.operand), END), at.lookahead

    def handles(self, at: Configuration) -> list[tuple[str, ...]]:
        """The top of the stack down to a ⋖. There are several where a cell holds both ⋖ and ≐."""
        places = [index for index, symbol in enumerate(at.symbols) if symbol != self.operand]
        found = []
        while places:
            upper = at.symbols[places.pop()]
            between = self.table.get((at.symbols[places[-1]], upper), ()) if places else ()
            if YIELDS in between or EQUALS not in between:
                found.append(at.symbols[places[-1] + 1 if places else 0 :])
            if EQUALS not in between:
                break
        return found

    def moves(self, at: Configuration) -> tuple[Move, ...]:
        if self.cell(at) == (END, END):
            return (ACCEPT,) if at.symbols else (ERROR,)
        moves = []
        for relation in self.table.get(self.cell(at), ()):
            if relation == TAKES:
                rules = [self._rules[found] for found in self.handles(at) if found in self._rules]
                moves += [Move("reduce", rule, relation=relation) for rule in rules]
            elif at.input:
                moves.append(Move("shift", symbol=at.lookahead, relation=relation))
        return tuple(moves) or (ERROR,)

    def after(self, at: Configuration, move: Move) -> Configuration | None:
        if move.kind == "shift" and at.input:
            return Configuration((*at.symbols, at.lookahead), at.input[1:])
        handles = [move.production.right] if move.production else self.handles(at)
        if move.kind != "reduce" or not handles or len(handles[0]) > len(at.symbols):
            return None
        kept = at.symbols[: len(at.symbols) - len(handles[0])]
        return Configuration((*kept, self.operand), at.input)
