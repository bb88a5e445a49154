"""What the kinds whose answer is a parser's trace have in common."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from random import Random
from typing import Any, Generic

from grader.engine.grammar import EPSILON, spell
from grader.engine.language import Sentence
from grader.engine.parsers import forests
from grader.engine.parsers.base import Run, run
from grader.kinds.base import Answer, Frame, Kind, Playback, Problem, Reference
from grader.kinds.forms import Form, Section
from grader.kinds.inputs import FAULTY_INPUT, INPUT_LENGTH, tokens_of, varied_verdict
from grader.kinds.options import INPUT, Option
from grader.marking.earlier import Earlier
from grader.marking.report import Report
from grader.marking.traces.judge import judge
from grader.marking.traces.referee import Referee
from grader.marking.traces.score import OwnWork, trace_report
from grader.notation.answers import Source
from grader.notation.document import Block, Document, Heading, Paragraph, Table
from grader.notation.traces.lines import STEP, TOP_DOWN, Family, Trace
from grader.notation.traces.reading import read_trace
from grader.notation.traces.writing import columns, input_text, trace_data, trace_table

ANY_OF_A_CELL = "Where a cell holds several entries, take any one."


class ParserKind(Kind[Answer], Generic[Answer]):
    """A kind whose solution holds the run of a parser."""

    family: Family
    example: str

    @abstractmethod
    def referee(self, problem: Problem, tokens: Sentence) -> Referee:
        """Of the grammar's own parser."""

    def table(self, problem: Problem) -> Table | None:
        """The table that drives the parser."""
        return None

    def parse(self, problem: Problem, tokens: Sentence) -> Run:
        parser = self.referee(problem, tokens).parser
        return run(parser, parser.start(tokens))

    def steps(self, problem: Problem) -> Run:
        return self.parse(problem, tokens_of(problem))

    def section(self, name: str = "", title: str = "") -> Section:
        header = (STEP, *columns(self.family))
        return Section("steps", header, name=name, title=title, example=self.example)

    def worked_moves(self, problem: Problem, referee: Referee) -> Iterator[Block]:
        yield Heading(f"The moves on {spell(tokens_of(problem))}")
        yield Paragraph(f"{referee.move_rule} {referee.line_rule}")
        rows = tuple(
            (
                str(n),
                referee.stack_text(at),
                input_text(at),
                referee.move_text(move),
                referee.why(at, move),
            )
            for n, (at, move) in enumerate(self.steps(problem), 1)
        )
        yield Table(("Step", "Stack", "Input", "Action", "Why"), rows)

    def mark_trace(
        self, problem: Problem, trace: Trace, referee: Referee, own: OwnWork | None
    ) -> Report:
        tokens, length = tokens_of(problem), len(self.steps(problem))
        return trace_report(self.family, tokens, trace, judge(referee, tokens, trace), length, own)

    def playback(self, problem: Problem) -> Playback | None:
        steps, referee = self.steps(problem), self.referee(problem, tokens_of(problem))
        top_down = self.family in TOP_DOWN
        built = forests.top_down(problem.grammar, steps) if top_down else forests.bottom_up(steps)
        frames = tuple(
            Frame(
                referee.stack_text(at),
                input_text(at),
                referee.move_text(move),
                referee.parser.cell(at),
                forest,
            )
            for (at, move), forest in zip(steps, built, strict=True)
        )
        return Playback(self.table(problem), frames)


class TraceKind(ParserKind[Trace]):
    """The trace is the whole answer."""

    options: tuple[Option, ...] = (INPUT, INPUT_LENGTH, FAULTY_INPUT)
    keys: tuple[str, ...] = ("→", EPSILON)

    @abstractmethod
    def task(self, problem: Problem, text: str) -> str:
        """`text` is the input."""

    def check_grammar(self, problem: Problem) -> None:
        """Raises `InputError` if no input would do."""

    def own_work(self, problem: Problem, earlier: Earlier) -> OwnWork | None:
        return None

    def check(self, problem: Problem) -> None:
        self.check_grammar(problem)
        self.steps(problem)  # Running the parser is what finds out whether it stops.

    def vary(self, problem: Problem, random: Random) -> dict[str, Any]:
        self.check_grammar(problem)
        return varied_verdict(problem, random, lambda tokens: self.parse(problem, tokens))

    def form(self, problem: Problem) -> Form:
        return Form(self.task(problem, spell(tokens_of(problem))), (self.section(),), self.keys)

    def solve(self, problem: Problem) -> Reference:
        steps = self.steps(problem)
        return Reference(trace_data(steps, self.family), (trace_table(steps, self.family),))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        table = self.table(problem)
        moves = self.worked_moves(problem, self.referee(problem, tokens_of(problem)))
        return (*((Heading("The table"), table) if table else ()), *moves)

    def size(self, problem: Problem) -> int:
        return len(self.steps(problem))

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> Trace:
        return read_trace(source, problem.grammar, warnings, self.family, tokens_of(problem))

    def mark(self, problem: Problem, answer: Trace, earlier: Earlier) -> Report:
        referee = self.referee(problem, tokens_of(problem))
        return self.mark_trace(problem, answer, referee, self.own_work(problem, earlier))
