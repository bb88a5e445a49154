"""Judges the moves of an operator-precedence parser."""

from collections.abc import Sequence

from grader.engine.grammar import END, spell
from grader.engine.operators import EQUALS, TAKES
from grader.engine.parsers.base import Configuration, Move, Step
from grader.engine.parsers.precedence import PrecedenceParser
from grader.marking.precedence.explain import why_cell
from grader.marking.traces.referee import Objection, Readings, Referee
from grader.notation.traces.lines import RELATION, STACK, Line, Trace
from grader.notation.traces.stacks import shared_length

_RELATION_RULE = "A relation is the table's entry for the terminals on either side of it."


class PrecedenceReferee(Referee):
    """Nonterminals may have any names, or be left off the stack throughout."""

    family = "precedence"
    move_rule = (
        "Compare the topmost terminal on the stack with the next input symbol. If it takes "
        "precedence, the handle is reduced. If it yields or is equal, the input symbol is shifted."
    )
    line_rule = (
        "A shift moves the next input symbol to the stack. A reduction replaces the handle, which "
        "reaches down to the nearest terminal that yields, by a nonterminal, and reads nothing."
    )
    parser: PrecedenceParser
    terminals_only = False

    def adopt_habits(self, trace: Trace) -> None:
        parser = self.parser
        written = {symbol for line in trace for symbol in line.symbols or ()}
        self.terminals_only = bool(written) and parser.operand not in parser.skeleton(written)

    def _visible(self, symbols: Sequence[str]) -> tuple[str, ...]:
        return tuple(s for s in symbols if not (self.terminals_only and s == self.parser.operand))

    def shows_stack(self, line: Line, at: Configuration) -> bool:
        symbols = line.symbols
        return symbols is None or self.parser.skeleton(symbols) == self._visible(at.symbols)

    def as_written(self, line: Line, expected: Configuration) -> Readings:
        (at,) = super().as_written(line, expected)
        symbols = self.parser.skeleton(at.symbols)
        if not self.terminals_only or line.symbols is None:
            return [at._replace(symbols=symbols)]
        # The operands stay where they were, as far up the stack as the terminals agree.
        shared = shared_length(symbols, self._visible(expected.symbols))
        places = [i for i, s in enumerate(expected.symbols) if s != self.parser.operand]
        kept = expected.symbols[: places[shared]] if shared < len(places) else expected.symbols
        return [at._replace(symbols=(*kept, *symbols[shared:]))]

    def agrees(self, said: Move, move: Move) -> bool:
        if said.production is None or move.production is None:
            return super().agrees(said, move)
        theirs, ours = (self.parser.skeleton(m.right) for m in (said.production, move.production))
        return theirs in (ours, self._visible(ours))

    def objection(self, before: Line | None, line: Line, readings: Readings) -> Objection | None:
        for link in line.links:
            left, relation, right = link
            copied = before and (link in before.links or relation == before.relation)
            if not copied and relation not in self.parser.table.get((left, right), ()):
                why = why_cell(self.grammar, (left, right))
                return Objection(STACK, self.stack_text(readings[0]), why, _RELATION_RULE)
        return None

    def move_objection(self, line: Line, steps: Sequence[Step]) -> Objection | None:
        pairs = [self.parser.cell(at) for at, _ in steps]
        table = {**self.parser.table, (END, END): (EQUALS,)}
        if line.relation is None or any(line.relation in table.get(pair, ()) for pair in pairs):
            return None
        expected = " ".join(self.parser.table.get(pairs[0], ()))
        return Objection(RELATION, expected, why_cell(self.grammar, pairs[0]), _RELATION_RULE)

    def why(self, at: Configuration, move: Move) -> str:
        pair = self.parser.cell(at)
        if move.kind == "accept":
            return "Only a nonterminal is left on the stack and the input is used up, so accept."
        if pair == (END, END):
            return "The input is empty, and an operator grammar derives no empty string."
        why = why_cell(self.grammar, pair)
        if move.kind == "shift":
            return f"{why} So {at.lookahead} is shifted."
        if move.production is not None:
            handle = spell(self.parser.skeleton(move.production.right))
            return f"{why} So the handle {handle} is reduced, by rule {move.production.number}."
        if TAKES in self.parser.table.get(pair, ()) and (handles := self.parser.handles(at)):
            return f"{why} But the handle {spell(handles[0])} is the right side of no rule."
        return f"{why} So the parser reports an error."

    def why_not(self, at: Configuration, said: Move) -> str:
        return ""
