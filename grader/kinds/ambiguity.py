"""The kind ambiguity."""

from collections.abc import Mapping
from random import Random
from typing import Any

from grader.engine.chart import MAX_DERIVATION, is_within_limit
from grader.engine.derivations import Symbols, steps_of
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import EPSILON, Grammar, analysis, spell
from grader.engine.language import Ambiguity, find_ambiguity, parse_trees
from grader.kinds.base import Kind, Problem, Reference
from grader.kinds.derived import has_input
from grader.kinds.forms import Form, Section
from grader.kinds.inputs import tokens_of
from grader.kinds.options import INPUT
from grader.marking.derivations.ambiguity import mark_ambiguity
from grader.marking.derivations.worked import ambiguity_steps
from grader.marking.earlier import Earlier
from grader.marking.report import Report
from grader.notation.answers import Source
from grader.notation.derivations.ambiguity import (
    FIRST,
    SECOND,
    SENTENCE,
    read_ambiguity,
    write_ambiguity,
)
from grader.notation.derivations.answers import AmbiguityAnswer
from grader.notation.document import Document
from grader.notation.lexicon import excerpt

_LONGEST = 20
_EXAMPLE = "X(x Y(y)), an indented tree, or X => x Y => x y"


@analysis
def _proof(grammar: Grammar, sentence: Symbols | None) -> Ambiguity:
    if sentence is None:
        if found := find_ambiguity(grammar, _LONGEST):
            return found
        raise InputError(
            f"No sentence of up to {_LONGEST} tokens has two parse trees. Choose an ambiguous "
            "grammar, or set the option input to a longer sentence that has two."
        )
    trees = parse_trees(grammar, sentence, 2)
    if len(trees) < 2:
        raise InputError(
            f"The input {excerpt(spell(sentence))} has {'only one' if trees else 'no'} parse tree. "
            "Set one that has two, or none, so that the student finds one."
        )
    return Ambiguity(sentence, *trees)


def _example(problem: Problem) -> Ambiguity:
    proof = _proof(problem.grammar, tokens_of(problem) if has_input(problem) else None)
    if not all(map(is_within_limit, (proof.first, proof.second))):
        raise LimitError(
            f"The trees of {excerpt(spell(proof.sentence))} have more than {MAX_DERIVATION} inner "
            "nodes, which is the limit. Use a smaller grammar or input."
        )
    return proof


class AmbiguityKind(Kind[AmbiguityAnswer]):
    name = "ambiguity"
    title = "Proof of ambiguity"
    options = (INPUT,)

    def check(self, problem: Problem) -> None:
        _example(problem)

    def vary(self, problem: Problem, random: Random) -> dict[str, Any]:
        """Finding the sentence is part of the exercise, so none is chosen."""
        self.check(problem)
        return {}

    def form(self, problem: Problem) -> Form:
        sections = [
            Section("text", name=FIRST, title="First tree or derivation", example=_EXAMPLE),
            Section("text", name=SECOND, title="Second tree or derivation", example=_EXAMPLE),
        ]
        both = "two different parse trees, or two different leftmost derivations"
        if has_input(problem):
            task = f"{both}, of {spell(tokens_of(problem))}"
        else:
            task = f"a sentence and {both}, of it"
            sections.insert(0, Section("text", name=SENTENCE, title="Sentence", example="x y"))
        return Form(
            f"Show that the grammar is ambiguous: give {task}.", tuple(sections), ("⇒", EPSILON)
        )

    def solve(self, problem: Problem) -> Reference:
        return Reference(*write_ambiguity(_example(problem)))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        return tuple(ambiguity_steps(problem.grammar, _example(problem)))

    def size(self, problem: Problem) -> int:
        return 1 + len(steps_of(problem.grammar, _example(problem)[1:], "leftmost"))

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> AmbiguityAnswer:
        return read_ambiguity(source, problem.grammar, warnings)

    def mark(self, problem: Problem, answer: AmbiguityAnswer, earlier: Earlier) -> Report:
        sentence = _example(problem).sentence
        return mark_ambiguity(problem.grammar, answer, sentence, has_input(problem))


KINDS = (AmbiguityKind(),)
