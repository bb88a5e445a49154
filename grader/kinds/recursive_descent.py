"""The kind recursive-descent."""

from collections.abc import Mapping
from random import Random
from typing import Any

from grader.engine.grammar import spell
from grader.engine.language import Sentence
from grader.engine.parsers import forests
from grader.engine.parsers.base import Move, Run, accepts, run
from grader.engine.parsers.ll import DescentParser, FirstChoice, require_ll1
from grader.kinds.base import Frame, Kind, Playback, Problem, Reference
from grader.kinds.forms import Form, Section
from grader.kinds.inputs import FAULTY_INPUT, INPUT_LENGTH, tokens_of, varied_verdict
from grader.kinds.options import INPUT
from grader.marking.descent import active_calls, mark_descent, why_move
from grader.marking.earlier import Earlier
from grader.marking.report import Report
from grader.marking.traces.ll import shown_table
from grader.notation.answers import Source
from grader.notation.descent import PROCEDURES, call_text, read_descent
from grader.notation.document import Document, Heading, Lines, Paragraph, Table
from grader.notation.procedures import program
from grader.notation.traces.lines import ACTION, STEP
from grader.notation.traces.writing import input_text


def _parse(problem: Problem, tokens: Sentence) -> Run:
    parser = DescentParser(problem.grammar)
    return run(FirstChoice(parser), parser.start(tokens))


def _steps(problem: Problem) -> Run:
    return _parse(problem, tokens_of(problem))


def _names(calls: Run) -> str:
    return " ".join(f"{move.symbol}()" for _, move in calls)


class DescentKind(Kind[tuple[Move, ...]]):
    name = "recursive-descent"
    title = "Calls of a recursive-descent parser"
    options = (INPUT, INPUT_LENGTH, FAULTY_INPUT)

    def check(self, problem: Problem) -> None:
        require_ll1(problem.grammar)
        _steps(problem)

    def vary(self, problem: Problem, random: Random) -> dict[str, Any]:
        require_ll1(problem.grammar)
        return varied_verdict(problem, random, lambda tokens: _parse(problem, tokens))

    def form(self, problem: Problem) -> Form:
        text = spell(tokens_of(problem))
        task = (
            "A recursive-descent parser has a procedure for each nonterminal, which picks its rule "
            f"by the next token. List its calls and matches on the input {text}, "
            "in order, until it accepts or reports an error."
        )
        example = "call A, match b, accept or error"
        return Form(task, (Section("steps", (STEP, ACTION), example=example),))

    def solve(self, problem: Problem) -> Reference:
        steps, code = _steps(problem), program(problem.grammar)
        moves = [call_text(move) for _, move in steps]
        data = {
            "accepted": accepts(steps),
            "steps": [{ACTION: move} for move in moves],
            "program": "\n".join(code) + "\n",
        }
        table = Table(("Step", "Action"), tuple((str(n), m) for n, m in enumerate(moves, 1)))
        return Reference(data, (table, Heading(PROCEDURES), Lines(code)))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        grammar, steps = problem.grammar, _steps(problem)
        rows = tuple(
            (
                str(n),
                _names(calls),
                input_text(step.configuration),
                call_text(step.move),
                why_move(grammar, step, calls),
            )
            for n, (step, calls) in enumerate(zip(steps, active_calls(steps), strict=True), 1)
        )
        return (
            Heading(PROCEDURES),
            Paragraph(
                "Each procedure picks its rule as its row of the LL(1) table does. This Python "
                "program takes the tokens as its arguments, and prints its calls and matches."
            ),
            Lines(program(grammar)),
            Heading(f"The calls and matches on {spell(tokens_of(problem))}"),
            Table(("Step", "Active procedures", "Input", "Action", "Why"), rows),
        )

    def size(self, problem: Problem) -> int:
        return len(_steps(problem))

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> tuple[Move, ...]:
        return read_descent(source, problem.grammar, warnings)

    def mark(self, problem: Problem, answer: tuple[Move, ...], earlier: Earlier) -> Report:
        return mark_descent(problem.grammar, tokens_of(problem), answer)

    def playback(self, problem: Problem) -> Playback:
        grammar, steps = problem.grammar, _steps(problem)
        cell, built = DescentParser(grammar).cell, forests.top_down(grammar, steps)
        frames = tuple(
            Frame(_names(calls), input_text(at), call_text(move), cell(at), forest)
            for (at, move), calls, forest in zip(steps, active_calls(steps), built, strict=True)
        )
        return Playback(shown_table(grammar), frames)


KINDS = (DescentKind(),)
