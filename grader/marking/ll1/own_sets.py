"""The sets from which a student fills their LL(1) table."""

from grader.engine.grammar import Grammar
from grader.engine.sets import first_sets
from grader.marking.earlier import Earlier, carrying
from grader.marking.sets.columns import own_first, written
from grader.marking.sets.passes import Sets, work_follow
from grader.notation.sets.names import FOLLOW


def own_sets(grammar: Grammar, earlier: Earlier) -> tuple[Sets, Sets] | None:
    """FIRST and FOLLOW by the earlier answers that carry; None if there are none.

    A FOLLOW set that was not written is the one that their FIRST sets give.
    """
    first_part = carrying(earlier, "first-follow", "first")
    follow_part = carrying(earlier, "first-follow", "follow")
    if first_part is None and follow_part is None:
        return None
    first = own_first(grammar, first_part.answer) if first_part else first_sets(grammar)
    follow = written(grammar, follow_part.answer, FOLLOW) if follow_part else {}
    return first, {**work_follow(grammar, first).sets, **follow}
