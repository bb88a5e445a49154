"""The kind handle."""

from collections.abc import Iterator, Mapping
from random import Random
from typing import Any

from grader.engine.derivations import Rewrite, Symbols, forms_of
from grader.engine.errors import InputError
from grader.engine.grammar import EPSILON, Grammar, analysis, spell
from grader.engine.handles import Handles, candidates
from grader.kinds.base import Kind, Problem, Reference
from grader.kinds.derived import symbols_of, varied_string
from grader.kinds.forms import Form, Section
from grader.kinds.inputs import INPUT_LENGTH
from grader.kinds.options import INPUT
from grader.marking.derivations.handle import mark_handle
from grader.marking.derivations.worked import handle_steps
from grader.marking.earlier import Earlier
from grader.marking.report import Report
from grader.notation.answers import Source
from grader.notation.derivations.answers import HandleAnswer
from grader.notation.derivations.handles import COLUMNS, ROW, read_handle, write_handle
from grader.notation.document import Document
from grader.notation.lexicon import excerpt

_DECOYS = 3  # Right sides that stand in a chosen form, where the grammar allows as many.


@analysis
def _search(grammar: Grammar, form: Symbols) -> Handles:
    return Handles(grammar, form)


def _handles(problem: Problem) -> Handles:
    return _search(problem.grammar, symbols_of(problem))


class HandleKind(Kind[HandleAnswer]):
    name = "handle"
    title = "Handle"
    options = (INPUT, INPUT_LENGTH)

    def check(self, problem: Problem) -> None:
        handles = _handles(problem)
        if not handles.found:
            alone = handles.form == (problem.grammar.start,)
            cause = "is the start symbol" if alone else "is in no rightmost derivation"
            raise InputError(
                f"The input {excerpt(spell(handles.form))} {cause}, so it has no handle. Set the "
                "option input to a right-sentential form."
            )
        handles.derivation(handles.found[0])

    def vary(self, problem: Problem, random: Random) -> dict[str, Any]:
        grammar, length = problem.grammar, problem.options["input_length"]

        def rated(sentence: Symbols, steps: list[Rewrite]) -> Iterator[tuple[list[int], Symbols]]:
            for step, form in zip(steps, forms_of((grammar.start,), steps)[1:], strict=True):
                others = [c for c in candidates(grammar, form) if c != step and c.production.right]
                merits = [
                    min(len(others), _DECOYS - 1),
                    -(abs(len(form) - length) // 2),
                    any(map(grammar.is_nonterminal, form)),
                    # Taking the first right side in sight should not be enough.
                    any(other.position <= step.position for other in others),
                ]
                yield merits, form

        return varied_string(problem, random, rated)

    def form(self, problem: Problem) -> Form:
        task = (
            f"Give the handle of the right-sentential form {spell(symbols_of(problem))}: its "
            "production, and the position of its first symbol, counting the form's symbols from 1."
        )
        if any(not rule.right for rule in problem.grammar.rules):
            task += f" An {EPSILON} has the position of the symbol after it."
        section = Section("fields", ("", *COLUMNS), (ROW,), example="X -> x Y, and 3")
        return Form(task, (section,), ("→", EPSILON))

    def solve(self, problem: Problem) -> Reference:
        return Reference(*write_handle(_handles(problem).found))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        return tuple(handle_steps(_handles(problem)))

    def size(self, problem: Problem) -> int:
        return len(COLUMNS)

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> HandleAnswer:
        return read_handle(source, problem.grammar, warnings, symbols_of(problem))

    def mark(self, problem: Problem, answer: HandleAnswer, earlier: Earlier) -> Report:
        return mark_handle(_handles(problem), answer)


KINDS = (HandleKind(),)
