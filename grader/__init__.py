"""Parsegrade as a library: solve, mark, classify and generate parsing exercises.

A grammar or an answer is a `str`, or the `bytes` of a file. Bad input raises `InputError`, whose
message names the cause and the place.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from grader.engine import classes
from grader.engine.classes import Classification
from grader.engine.errors import InputError
from grader.engine.grammar import Grammar
from grader.marking.report import Report
from grader.notation.answers import Source

if TYPE_CHECKING:
    from grader.generator import GeneratedGrammar
    from grader.kinds.part import Solution

__all__ = [
    "Grammar",
    "InputError",
    "Report",
    "classify",
    "export_yacc",
    "generate",
    "grade",
    "solve",
]
__version__ = "1.0.0"


def _read(grammar: Source | Grammar) -> tuple[Grammar, tuple[str, ...]]:
    if isinstance(grammar, Grammar):
        return grammar, ()
    return _read_source(grammar if isinstance(grammar, bytes) else str(grammar))


# A grammar keeps its analyses, so a loop over a class's answers builds the automaton once.
@lru_cache(maxsize=4)
def _read_source(source: Source) -> tuple[Grammar, tuple[str, ...]]:
    from grader.notation.grammars import read_grammar

    reading = read_grammar(source)
    return reading.grammar, reading.warnings


def solve(grammar: Source | Grammar, kind: str, **options: Any) -> Solution:
    """The right answer, with `.to_dict()`, `.render(format)` and `.worked(format)`."""
    from grader.kinds.part import Part

    read, warnings = _read(grammar)
    return Part(read, kind, options).solution(warnings)


def grade(
    grammar: Source | Grammar,
    kind: str,
    answer: Source,
    earlier: Mapping[str, Source] | None = None,
    **options: Any,
) -> Report:
    """Marks an answer. `earlier` maps kinds to the same student's answers, for follow-through."""
    from grader.kinds.part import Part, mark_parts

    read, _ = _read(grammar)
    answers = {**(earlier or {}), kind: answer}
    results = mark_parts([Part(read, name, options) for name in answers], answers)
    report = results.pop(kind)
    if isinstance(report, InputError):
        raise report
    unread = [
        f"The earlier {name} answer could not be read, so nothing is carried from it. {error}"
        for name, error in results.items()
        if isinstance(error, InputError)
    ]
    return replace(report, warnings=(*report.warnings, *unread))


def classify(grammar: Source | Grammar, **options: Any) -> Classification:
    """The classes that the grammar is in. The options are the conventions."""
    from grader.kinds.part import Part

    return classes.classify(Part(_read(grammar)[0], "classify", options).problem.grammar)


def export_yacc(grammar: Source | Grammar) -> str:
    """The grammar as a yacc file that Bison accepts, with the same rules in the same order."""
    from grader.notation.grammars.export import write_yacc

    return write_yacc(_read(grammar)[0])


def generate(
    target: str, count: int = 1, seed: int | str | None = None, **limits: Any
) -> Sequence[GeneratedGrammar]:
    """Distinct grammars of a proven class. `str()` of each is its plain form."""
    from grader import generator

    return generator.generate(target, count, seed, **limits)
