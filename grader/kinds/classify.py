"""The kind classify."""

from collections.abc import Mapping

from grader.engine.classes import classify
from grader.engine.grammar import EPSILON
from grader.engine.items import DOT
from grader.kinds.base import Kind, Problem, Reference
from grader.kinds.forms import Form, Section
from grader.kinds.options import Option
from grader.marking.classes.evidence import is_in, sample_conflict, why_class
from grader.marking.classes.marks import mark_classes
from grader.marking.earlier import Earlier
from grader.marking.report import Report
from grader.notation.answers import Source
from grader.notation.classes import (
    ANSWER,
    CLASSES,
    CONFLICT,
    CORNER,
    LABELS,
    ClassesAnswer,
    read_classes,
    write_classes,
)
from grader.notation.document import Document, Paragraph


def _to_justify(problem: Problem) -> list[str]:
    return [n for n in CLASSES if problem.options["justify"] and not is_in(problem.grammar, n)]


class ClassifyKind(Kind[ClassesAnswer]):
    name = "classify"
    title = "Grammar classes"
    options = (Option("justify", False, "Ask for the conflict that justifies each no"),)

    def check(self, problem: Problem) -> None:
        # Classifying is what finds out whether the automata are within the limits.
        classify(problem.grammar)

    def form(self, problem: Problem) -> Form:
        justify = problem.options["justify"]
        task = "Say which classes the grammar is in."
        section = Section(
            "fields",
            (CORNER, ANSWER, CONFLICT) if justify else (CORNER, ANSWER),
            tuple(LABELS[name] for name in CLASSES),
            choices={ANSWER: ("yes", "no")},
            example="on x: A -> y • x versus B -> y •" if justify else "",
        )
        if not justify:
            return Form(task, (section,))
        task += " For each no, give one conflict: its lookahead, and the rules or items that clash."
        return Form(task, (section,), ("→", DOT, EPSILON))

    def solve(self, problem: Problem) -> Reference:
        conflicts = {name: sample_conflict(problem.grammar, name) for name in _to_justify(problem)}
        classes = classify(problem.grammar).to_dict()
        return Reference(*write_classes(classes, conflicts if problem.options["justify"] else None))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        return tuple(Paragraph(why_class(problem.grammar, name)) for name in CLASSES)

    def size(self, problem: Problem) -> int:
        return len(CLASSES) + len(_to_justify(problem))

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> ClassesAnswer:
        return read_classes(source, problem.grammar, warnings, problem.options["justify"])

    def mark(self, problem: Problem, answer: ClassesAnswer, earlier: Earlier) -> Report:
        return mark_classes(problem.grammar, answer, problem.options["justify"])


KINDS = (ClassifyKind(),)
