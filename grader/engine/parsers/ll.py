"""Top-down parsers: predictive (Aho et al., algorithm 4.34), with panic-mode recovery (section
4.4.5), and by recursive descent (section 4.4.1)."""

from collections.abc import Collection, Mapping, Sequence

from grader.engine.errors import InputError
from grader.engine.grammar import END, Grammar, Production, analysis
from grader.engine.ll1 import ll1_conflicts, ll1_table
from grader.engine.parsers.base import ACCEPT, ERROR, Configuration, Move, Parser
from grader.engine.sets import follow_sets
from grader.engine.symbols import left_recursive, nullable

Predictions = Mapping[str, Mapping[str, Sequence[Production]]]
FAILED = ""  # On top of the stack once a procedure has found that it must report an error.


def require_no_left_recursion(grammar: Grammar) -> None:
    if recursive := left_recursive(grammar):
        raise InputError(
            f"{recursive[0]} is left-recursive, so a top-down parser would expand it for ever. "
            "Remove the left recursion first."
        )


def require_ll1(grammar: Grammar) -> None:
    require_no_left_recursion(grammar)
    if conflicts := ll1_conflicts(grammar):
        left, lookahead, (one, other, *_) = conflicts[0]
        raise InputError(
            f"The grammar is not LL(1): with {lookahead} next, the procedure for {left} cannot "
            f"choose between {one} and {other}. Left-factor or rewrite the grammar first."
        )


@analysis
def synch_cells(grammar: Grammar) -> frozenset[tuple[str, str]]:
    """The empty cells of the LL(1) table under FOLLOW of their row."""
    table = ll1_table(grammar)
    return frozenset(
        (left, symbol)
        for left, follow in follow_sets(grammar).items()
        for symbol in follow
        if symbol not in table[left]
    )


class PredictiveParser(Parser):
    def __init__(self, grammar: Grammar, table: Predictions | None = None) -> None:
        super().__init__(grammar)
        self.table = ll1_table(grammar) if table is None else table

    def start(self, tokens: Sequence[str]) -> Configuration:
        return Configuration((self.grammar.start,), tuple(tokens))

    def predictions(self, at: Configuration) -> Sequence[Production]:
        if at.top == self.grammar.augmented_start:
            return self.grammar.productions[:1]
        return self.table.get(at.top, {}).get(at.lookahead, ())

    def moves(self, at: Configuration) -> tuple[Move, ...]:
        if at.top == at.lookahead:
            return (ACCEPT,) if at.top == END else (Move("match", symbol=at.top),)
        return tuple(Move("expand", rule, rule.left) for rule in self.predictions(at)) or (ERROR,)

    def after(self, at: Configuration, move: Move) -> Configuration | None:
        if move.kind == "skip":
            return Configuration(at.symbols, at.input[1:]) if at.input else None
        if not at.symbols:
            return None
        if move.kind in ("match", "pop"):
            return Configuration(
                at.symbols[:-1], at.input[1:] if move.kind == "match" else at.input
            )
        if move.kind in ("expand", "call") and move.production is not None:
            pushed = (symbol for symbol in reversed(move.production.right) if symbol != END)
            return Configuration((*at.symbols[:-1], *pushed), at.input)
        return None

    def cell(self, at: Configuration) -> tuple[str, str] | None:
        return (at.top, at.lookahead) if self.grammar.is_nonterminal(at.top) else None


class RecoveringParser(PredictiveParser):
    """Where textbooks differ it offers each move, with that of Aho et al. first."""

    def __init__(
        self,
        grammar: Grammar,
        table: Predictions | None = None,
        synch: Collection[tuple[str, str]] | None = None,
    ) -> None:
        super().__init__(grammar, table)
        self.synch = synch_cells(grammar) if synch is None else synch

    def moves(self, at: Configuration) -> tuple[Move, ...]:
        moves = super().moves(at)
        skip, pop = Move("skip", symbol=at.lookahead), Move("pop", symbol=at.top)
        if moves == (ACCEPT,):
            return ACCEPT, ERROR  # Having met errors, a parser may well end by rejecting.
        if moves != (ERROR,):
            return moves
        if not at.symbols:
            return skip, ERROR
        if not at.input or not self.grammar.is_nonterminal(at.top):
            return (pop,)
        if (at.top, at.lookahead) not in self.synch:
            return (skip,)
        # Popping the only symbol would end the parse with input unread.
        return (skip, pop) if len(at.symbols) == 1 else (pop,)


class DescentParser(PredictiveParser):
    """The stack holds what the active procedures have still to do.

    A procedure that has no rule for the lookahead may fail at once, or fall back on its only rule
    or its nullable one, which puts the error off.
    """

    def moves(self, at: Configuration) -> tuple[Move, ...]:
        if not self.grammar.is_nonterminal(at.top):
            moves = super().moves(at)
            attempt = moves == (ERROR,) and at.top not in (END, FAILED)
            return (ERROR, Move("match", symbol=at.top)) if attempt else moves
        if rules := self.predictions(at):
            return tuple(Move("call", rule, at.top) for rule in rules)
        rules, empty = self.grammar.alternatives[at.top], nullable(self.grammar)
        fallbacks = [rule for rule in rules if len(rules) == 1 or empty.issuperset(rule.right)]
        return tuple(Move("call", rule, at.top) for rule in (None, *fallbacks))

    def after(self, at: Configuration, move: Move) -> Configuration | None:
        no_rule = move.kind == "call" and move.production is None
        if no_rule or (move.kind == "match" and at.top != at.lookahead):
            return Configuration((FAILED,), at.input)
        return super().after(at, move)


class FirstChoice(Parser):
    """Another parser, held to the first of its moves."""

    def __init__(self, parser: Parser) -> None:
        super().__init__(parser.grammar)
        self._parser = parser

    def moves(self, at: Configuration) -> tuple[Move, ...]:
        return self._parser.moves(at)[:1]

    def after(self, at: Configuration, move: Move) -> Configuration | None:
        return self._parser.after(at, move)
