"""The kind parse-tree."""

from collections.abc import Mapping

from grader.engine.derivations import forms_of, steps_of, tree_of
from grader.engine.grammar import END, EPSILON, spell
from grader.engine.trees import Tree
from grader.kinds.base import Frame, Playback, Problem, Reference
from grader.kinds.derived import SentenceKind
from grader.kinds.forms import Form, Section
from grader.kinds.inputs import tokens_of
from grader.marking.derivations.nodes import mark_tree
from grader.marking.derivations.worked import derivation_steps, tree_steps
from grader.marking.earlier import Earlier
from grader.marking.report import Report
from grader.notation.answers import Source
from grader.notation.derivations.outlines import outline
from grader.notation.derivations.trees import read_tree
from grader.notation.document import Document, Lines

EXAMPLE = "X(x Y(y) Z(ε)), or one node a line, indented under its parent"


class ParseTreeKind(SentenceKind[Tree | None]):
    name = "parse-tree"
    title = "Parse tree"

    def form(self, problem: Problem) -> Form:
        task = (
            f"Give a parse tree of {spell(tokens_of(problem))}. If there are several, any one "
            "will do."
        )
        return Form(task, (Section("text", example=EXAMPLE),), (EPSILON,))

    def solve(self, problem: Problem) -> Reference:
        tree = self.tree(problem)
        return Reference({"tree": tree.to_dict()}, (Lines(outline(tree)),))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        tree = self.tree(problem)
        return (*derivation_steps(self.chart(problem), tree, "leftmost"), *tree_steps(tree))

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> Tree | None:
        return read_tree(source, problem.grammar, warnings)

    def mark(self, problem: Problem, answer: Tree | None, earlier: Earlier) -> Report:
        return mark_tree(self.chart(problem), answer)

    def playback(self, problem: Problem) -> Playback | None:
        """The tree grows from its root, as a predictive parser would build it."""
        grammar, tokens = problem.grammar, tokens_of(problem)
        steps = steps_of(grammar, [self.tree(problem)], "leftmost")
        forms = forms_of((grammar.start,), steps)
        frames = tuple(
            Frame(
                " ".join((*form[at:], END)),
                " ".join((*tokens[at:], END)),
                str(rule),
                None,
                (tree_of(grammar.start, steps[:taken]),),
            )
            for taken, (form, (at, rule)) in enumerate(zip(forms, steps, strict=False), 1)
        )
        return Playback(None, frames)


KINDS = (ParseTreeKind(),)
