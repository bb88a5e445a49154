"""The kinds lr0-table, slr-table, lalr-table and clr-table."""

from collections.abc import Mapping

from grader.engine.automata import METHOD_TITLES, METHODS, Method
from grader.engine.tables import Action, lr_table
from grader.kinds.base import Kind, Problem, Reference
from grader.kinds.forms import Form, Section
from grader.marking.earlier import Earlier
from grader.marking.lr.carried import FOLLOW_KINDS, ITEM_KINDS
from grader.marking.lr.graph import MOVES
from grader.marking.lr.table import mark_lr_table
from grader.marking.lr.worked import worked_table
from grader.marking.report import Report
from grader.marking.states import check_state_count
from grader.notation.answers import Entry, LRTableAnswer, Source
from grader.notation.document import Document
from grader.notation.lr_table import read_lr_table, table_groups, write_lr_table


def _entry(action: Action) -> Entry:
    if action.kind in MOVES:
        return Entry(action.kind, state=str(action.target))
    return Entry(action.kind, production=action.target)


class LRTableKind(Kind[LRTableAnswer]):
    def __init__(self, method: Method) -> None:
        self.method = method
        self.name = f"{method}-table"
        title = METHOD_TITLES[method]
        self.title = f"{title[0].upper()}{title[1:]} table"
        self.builds_on = (*ITEM_KINDS[method], *(FOLLOW_KINDS if method == "slr" else ()))

    def check(self, problem: Problem) -> None:
        # Building the table is what finds out whether it is within the limits.
        lr_table(problem.grammar, self.method)

    def form(self, problem: Problem) -> Form:
        grammar = problem.grammar
        task = (
            f"Build the {METHOD_TITLES[self.method]} parse table. Name the states as you like. "
            "Where there is a conflict, write every action in the cell."
        )
        section = Section(
            "grid",
            ("State", *grammar.lookaheads, *grammar.nonterminals),
            groups=table_groups(grammar),
            example="s4 shifts, r2 reduces, acc accepts, a bare 4 is a goto, s4/r2 is a conflict",
        )
        return Form(task, (section,))

    def solve(self, problem: Problem) -> Reference:
        rows = {
            str(state): {symbol: tuple(map(_entry, cell)) for symbol, cell in row.items()}
            for state, row in enumerate(lr_table(problem.grammar, self.method).rows)
        }
        return Reference(*write_lr_table(LRTableAnswer(rows), problem.grammar))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        return worked_table(problem.grammar, self.method, states)

    def size(self, problem: Problem) -> int:
        return sum(map(len, lr_table(problem.grammar, self.method).rows))

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> LRTableAnswer:
        answer = read_lr_table(source, problem.grammar, warnings)
        check_state_count(problem.grammar, self.method, len(answer.rows))
        return answer

    def mark(self, problem: Problem, answer: LRTableAnswer, earlier: Earlier) -> Report:
        return mark_lr_table(problem.grammar, self.method, answer, earlier, problem.carried_share)

    def automaton_method(self, problem: Problem) -> Method:
        return self.method


KINDS = tuple(map(LRTableKind, METHODS))
