"""The steps from the sets to the LL(1) table, as a worked solution."""

from collections.abc import Iterator

from grader.engine.grammar import EPSILON, Grammar, Production
from grader.engine.ll1 import ll1_conflicts, predict_bits
from grader.engine.sets import first_of, follow_sets, members
from grader.engine.symbols import cyclic, left_recursive
from grader.marking.ll1.explain import describe_ll1_conflict
from grader.marking.names import listed
from grader.notation.document import Block, Heading, Paragraph, Table
from grader.notation.sets.members import braced

_MOST_CONFLICTS = 20


def _row(grammar: Grammar, rule: Production) -> tuple[str, ...]:
    first = first_of(grammar, rule.right)
    return (
        f"{rule.number}. {rule}",
        braced(grammar, first),
        braced(grammar, follow_sets(grammar)[rule.left]) if EPSILON in first else "not needed",
        braced(grammar, members(grammar, predict_bits(grammar, rule))),
    )


def table_steps(grammar: Grammar) -> Iterator[Block]:
    yield Heading("Where each rule goes")
    yield Paragraph(
        "A rule goes in the row of its left side, under each terminal in FIRST of its right side. "
        "If the right side is nullable, it also goes under FOLLOW of the left side."
    )
    yield Table(
        ("Rule", "FIRST of the right side", "FOLLOW of the left side", "Goes under"),
        tuple(_row(grammar, rule) for rule in grammar.rules),
    )
    conflicts = ll1_conflicts(grammar)
    if not conflicts:
        verdict = "but a cyclic grammar is in no class" if cyclic(grammar) else "so it is LL(1)"
        yield Paragraph(f"No cell of the grammar's table holds two rules, {verdict}.")
        return
    yield Heading("Conflicts")
    for _, lookahead, rules in conflicts[:_MOST_CONFLICTS]:
        yield Paragraph(describe_ll1_conflict(grammar, lookahead, rules))
    if len(conflicts) > _MOST_CONFLICTS:
        yield Paragraph(f"The table shows {len(conflicts) - _MOST_CONFLICTS} more.")
    recursion = left_recursive(grammar)
    cause = f" There is left recursion in {listed(recursion)}." if recursion else ""
    yield Paragraph(f"So the grammar is not LL(1).{cause}")
