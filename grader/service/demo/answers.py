"""Made-up answers: the solution, with the mistakes that students typically make."""

from collections.abc import Callable
from dataclasses import replace
from random import Random

from grader.kinds.part import Part
from grader.notation.document import Document, Lines, Table
from grader.notation.render import render

# The table that one gets by using the wrong method.
_CONFUSED_WITH = {
    "slr-table": ("lr0-table",),
    "lalr-table": ("slr-table", "clr-table"),
    "clr-table": ("lalr-table",),
    "lalr-items": ("lr1-items",),
}


def _edited(document: Document, edit: Callable[[str], str]) -> Document:
    return tuple(
        replace(block, rows=tuple((row[0], *map(edit, row[1:])) for row in block.rows))
        if isinstance(block, Table)
        else Lines(tuple(map(edit, block.lines)))
        if isinstance(block, Lines)
        else block
        for block in document
    )


def _without_end_marker(text: str) -> str:
    return text.replace(", $", "").replace("$", "")


def _with_gaps(document: Document, random: Random, share: float) -> Document:
    """Leaves out cells of tables, and lines of other blocks."""
    return _edited(document, lambda text: "" if random.random() < share else text)


def made_up_answer(part: Part, random: Random, skill: float) -> str:
    """It is right about as often as `skill` says, from 0 to 1."""
    document, kind = part.reference.document, part.kind.name
    if random.random() >= skill:
        method_is_wrong = random.random() < 0.6
        if method_is_wrong and kind in _CONFUSED_WITH:
            other = Part(part.problem.grammar, random.choice(_CONFUSED_WITH[kind]))
            document = other.reference.document
        elif method_is_wrong and "follow" in kind:
            document = _edited(document, _without_end_marker)
        else:
            document = _with_gaps(document, random, 0.05 + (1 - skill) / 2)
    return render(document, "text")
