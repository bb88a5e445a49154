"""The passes that lead to FIRST and FOLLOW, as a worked solution."""

from collections.abc import Iterator
from itertools import groupby

from grader.engine.grammar import END, Grammar, spell
from grader.engine.sets import first_sets
from grader.engine.symbols import reachable
from grader.marking.names import listed
from grader.marking.sets.passes import Gain, work_first, work_follow
from grader.notation.document import Block, Heading, Paragraph, Table
from grader.notation.sets.members import braced
from grader.notation.sets.names import FIRST, FOLLOW


def _passes(grammar: Grammar, column: str, gains: list[Gain]) -> Iterator[Block]:
    def row(gain: Gain) -> tuple[str, ...]:
        rule = gain.rule
        if gain.source is None:
            origin = f"FOLLOW({rule.left}), as {gain.nonterminal} can end the rule"
        else:
            origin = f"FIRST({spell(gain.source)})" if gain.source else "the empty right side"
        name = f"{column}({gain.nonterminal})"
        return f"{rule.number}. {rule}", name, braced(grammar, gain.members), origin

    sweep = 0
    for sweep, made in groupby(gains, key=lambda gain: gain.sweep):
        yield Paragraph(f"Pass {sweep}:")
        yield Table(("Rule", "Set", "Gains", "From"), tuple(map(row, made)))
    yield Paragraph(f"Pass {sweep + 1} adds nothing, so the {column} sets are complete.")


def first_steps(grammar: Grammar) -> Iterator[Block]:
    yield Heading("FIRST")
    yield Paragraph(
        "All the sets start empty. Each rule adds FIRST of its right side to FIRST of its left "
        "side: what its first symbol begins with, then the next symbol's if that one is nullable, "
        "and so on, with ε if they all are. Repeat until a whole pass adds nothing."
    )
    yield from _passes(grammar, FIRST, work_first(grammar).gains)
    if grammar.conventions.nullable_column:
        yield Paragraph("In the answer, ε leaves FIRST and becomes a yes under Nullable.")


def follow_steps(grammar: Grammar) -> Iterator[Block]:
    yield Heading("FOLLOW")
    yield Paragraph(
        f"FOLLOW({grammar.start}) starts with {END}, as {grammar.start} is the start symbol. "
        "Each nonterminal on a right side gains FIRST of what comes after it, less ε. If all that "
        "can be empty, it also gains FOLLOW of the left side."
    )
    if unreached := [symbol for symbol in grammar.nonterminals if symbol not in reachable(grammar)]:
        yield Paragraph(f"The rules of {listed(unreached)} are unreachable, and add nothing.")
    yield from _passes(grammar, FOLLOW, work_follow(grammar, first_sets(grammar)).gains)
