"""The closing line of a trace that only says whether the input is accepted."""

import re
from collections.abc import Sequence
from dataclasses import replace

from grader.engine.parsers.base import ACCEPT, ERROR
from grader.notation.lexicon import Lexicon
from grader.notation.traces.columns import Row
from grader.notation.traces.lines import ACTION, TOP_DOWN, Family, Line, Trace
from grader.notation.traces.stacks import is_symbols
from grader.notation.traces.words import VERB, Role

_CONFIGURATION: tuple[Role, ...] = ("states", "stack", "symbols", "input")
_SENTENCE = re.compile(r"[^\W\d]{2,} [^\W\d]{4}|[^\W\d]{3,} is")
_NEGATION = re.compile(r"\b(?:not|no|não|nicht)\b|不", re.IGNORECASE)


def verdict_in(rows: Sequence[Row], lexicon: Lexicon, family: Family) -> Line | None:
    """The last row, if it is such a line."""
    cells = rows[-1].cells
    whole = " ".join(text for text in cells.values() if text and not text.isdigit())
    shown = " ".join(cells.get(role, "") for role in _CONFIGURATION).strip()
    finals = {verb.lastgroup for verb in VERB.finditer(whole)} & {"accept", "error"}
    if len(rows) < 2 or not finals or re.search(r"\d|->|[$#]", shown):
        return None
    if shown:
        is_mistyped = VERB.fullmatch(cells.get("action", "")) and not _SENTENCE.search(shown)
        if is_mistyped or is_symbols(shown, lexicon):
            return None
    elif family in TOP_DOWN and not re.search("[$#]", "".join(rows[0].cells.values())):
        return None  # With no end markers, a predictive parser does end with nothing to show.
    is_refusal = "error" in finals or _NEGATION.search(whole)
    return Line(move=ERROR if is_refusal else ACCEPT, cells={ACTION: whole})


def with_verdict(trace: Trace, verdict: Line | None) -> Trace:
    """The verdict is the move of the line above it, or says that move again."""
    last = trace[-1]
    if verdict is None or last.move == verdict.move:
        return trace
    if last.move is not None:
        return (*trace, verdict)
    return (*trace[:-1], replace(last, move=verdict.move, cells=last.cells | verdict.cells))
