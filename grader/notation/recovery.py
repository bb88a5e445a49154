"""Reads an LL(1) table with `synch` entries, and the trace that may come with it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from grader.engine.grammar import Grammar
from grader.notation.answers import LL1TableAnswer, Source
from grader.notation.grids.cells import is_caption
from grader.notation.lexicon import Lexicon
from grader.notation.ll1_table import read_ll1_table
from grader.notation.sections import Aside, parted
from grader.notation.traces.lines import Trace
from grader.notation.traces.reading import read_trace
from grader.notation.traces.words import role_of

TABLE, TRACE = "table", "trace"  # The sections of the form.


@dataclass(frozen=True)
class RecoveryAnswer:
    table: LL1TableAnswer
    trace: Trace


def _opens_trace(line: str, lexicon: Lexicon) -> bool:
    """Whether the line heads a trace, or shows the parser's first configuration."""
    roles = {role_of(word) for word in re.findall(r"\w+", line) if word not in lexicon.keep}
    if "stack" in roles and not roles.isdisjoint(("input", "action")):
        return True
    start = re.escape(lexicon.grammar.start)
    first = rf"(?:[$#]{start}|{start}[$#]).{{0,2000}}[$#]"
    return re.search(first, "".join(line.split())) is not None


def _trace_lines(lines: Sequence[str], lexicon: Lexicon) -> range:
    first = next((n for n, line in enumerate(lines) if _opens_trace(line, lexicon)), None)
    if first is None:
        return range(0)
    above = [n for n in range(first) if lines[n]]
    if len(above) > 1 and not all(is_caption(lines[n]) for n in above):
        titled = is_caption(lines[above[-1]]) and "synch" not in lines[above[-1]].lower()
        return range(above[-1] if titled else first, len(lines))
    # The trace comes first, so the table begins after the next gap.
    return range(next((n for n in range(first, len(lines)) if not lines[n]), len(lines)))


def read_recovery(
    source: Source, grammar: Grammar, warnings: list[str], tokens: Sequence[str] | None
) -> RecoveryAnswer:
    """`tokens` is None where no trace is asked for."""
    lexicon = Lexicon(grammar, warnings)
    aside = Aside(TRACE, ("steps",), lambda lines: _trace_lines(lines, lexicon))
    table, trace = parted(source, grammar, warnings, TABLE, aside)
    if tokens is None and trace.strip():
        lexicon.warn("No trace is asked for here, so it was not marked.")
    return RecoveryAnswer(
        read_ll1_table(table, grammar, warnings),
        () if tokens is None else read_trace(trace, grammar, warnings, "recovery", tokens),
    )
