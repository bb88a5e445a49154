"""A kind applied to a grammar: the one door through which answers are solved and marked."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random
from typing import Any

from grader.engine.errors import InputError
from grader.engine.grammar import Grammar
from grader.engine.symbols import defects
from grader.kinds import KIND_NAMES, get_kind
from grader.kinds.base import Kind, Problem, Reference
from grader.kinds.forms import Form
from grader.kinds.options import COMMON, CONVENTIONS, Option
from grader.marking.earlier import Earlier, EarlierPart
from grader.marking.report import Report
from grader.notation.answers import Source
from grader.notation.document import Document
from grader.notation.render import render


def find_option(kind: Kind[Any], name: str) -> Option:
    """The option of this name. One of another kind is allowed, since parts share their options."""
    for option in (*COMMON, *kind.options):
        if option.name == name:
            return option
    for option in (option for other in KIND_NAMES for option in get_kind(other).options):
        if option.name == name:
            return option
    known = ", ".join(option.name for option in (*kind.options, *COMMON))
    raise InputError(f"There is no option {name!r}. The options of {kind.name} are {known}.")


def _pose(grammar: Grammar, kind: Kind[Any], options: Mapping[str, Any]) -> Problem:
    given = {
        name: find_option(kind, name).checked(value)
        for name, value in options.items()
        if value is not None
    }
    chosen = {option.name: given[option.name] for option in CONVENTIONS if option.name in given}
    grammar = grammar.with_conventions(replace(grammar.conventions, **chosen))
    values = {o.name: given.get(o.name, o.default) for o in (*COMMON, *kind.options)}
    return Problem(grammar, values | vars(grammar.conventions))


def varied_options(
    grammar: Grammar, kind: str, options: Mapping[str, Any], random: Random
) -> dict[str, Any]:
    """The options, completed for this grammar with an input string or whatever the kind needs."""
    chosen = get_kind(kind)
    return {**options, **chosen.vary(_pose(grammar, chosen, options), random)}


class Part:
    """Keeps its reference answer, so marking many answers computes it once."""

    def __init__(self, grammar: Grammar, kind: str, options: Mapping[str, Any] = {}) -> None:
        self.kind = get_kind(kind)
        self.problem = _pose(grammar, self.kind, options)
        self.kind.check(self.problem)

    @cached_property
    def reference(self) -> Reference:
        return self.kind.solve(self.problem)

    def form(self) -> Form:
        return self.kind.form(self.problem)

    def size(self) -> int:
        return self.kind.size(self.problem)

    def solution(self, warnings: Iterable[str] = ()) -> Solution:
        return Solution(self, (*warnings, *defects(self.problem.grammar)))

    def read(self, source: Source) -> tuple[Any, list[str]]:
        """The answer's meaning and the warnings on it. Raises `InputError` if it is unreadable."""
        if not isinstance(source, str | bytes):
            raise InputError(f"An answer is text or a file's bytes, not {type(source).__name__}.")
        warnings: list[str] = []
        answer = self.kind.read(self.problem, source, warnings)
        return answer, list(dict.fromkeys(warnings))

    def mark(self, source: Source, earlier: Earlier | None = None) -> EarlierPart:
        answer, warnings = self.read(source)
        report = self.kind.mark(self.problem, answer, earlier or {})
        report = replace(report, kind=self.kind.name, warnings=(*warnings, *report.warnings))
        return EarlierPart(answer, report)


@dataclass(frozen=True)
class Solution:
    part: Part
    warnings: tuple[str, ...]  # On the grammar.

    def to_dict(self) -> dict[str, Any]:
        """The answer's own keys, beside the grammar as it was read."""
        problem = self.part.problem
        return {
            "kind": self.part.kind.name,
            "grammar": [str(production) for production in problem.grammar.productions],
            "options": dict(problem.options),
            "warnings": list(self.warnings),
            **self.part.reference.data,
        }

    def render(self, format: str = "text") -> str:
        """The answer alone, as `text`, `json`, `csv`, `markdown` or `latex`."""
        if format == "json":
            return json.dumps(self.to_dict(), ensure_ascii=False, indent=2) + "\n"
        return render(self.part.reference.document, format)

    def steps(self, states: Mapping[str, int] = {}) -> Document:
        return self.part.kind.work(self.part.problem, states)

    def worked(self, format: str = "text") -> str:
        """The steps that lead to the answer, as `text`, `markdown` or `latex`."""
        return render(self.steps(), format)


def mark_parts(
    parts: Iterable[Part], answers: Mapping[str, Source]
) -> dict[str, Report | InputError]:
    """Marks the parts of one exercise with follow-through. A part with no answer is a blank."""
    by_kind = {part.kind.name: part for part in parts}
    marked: dict[str, EarlierPart | InputError] = {}

    def mark(name: str) -> EarlierPart | InputError:
        if name not in marked:
            part = by_kind[name]
            earlier = {
                other: result
                for other in part.kind.builds_on
                if other in by_kind
                and other in answers
                and isinstance(result := mark(other), EarlierPart)
            }
            try:
                marked[name] = part.mark(answers.get(name, ""), earlier)
            except InputError as error:
                marked[name] = error
        return marked[name]

    results = {name: mark(name) for name in by_kind}
    return {name: r if isinstance(r, InputError) else r.report for name, r in results.items()}
