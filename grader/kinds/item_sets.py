"""The kinds lr0-items, lr1-items and lalr-items."""

from collections.abc import Mapping

from grader.engine.automata import METHOD_TITLES, Method, automaton
from grader.engine.grammar import EPSILON
from grader.engine.items import DOT
from grader.kinds.base import Kind, Problem, Reference
from grader.kinds.forms import Form, Section
from grader.kinds.options import Option
from grader.marking.collection import true_collection
from grader.marking.earlier import Earlier
from grader.marking.items.mark import mark_item_sets
from grader.marking.items.written import asked_for
from grader.marking.lr.worked import worked_item_sets
from grader.marking.report import Report
from grader.marking.states import check_state_count
from grader.notation.answers import ItemsAnswer, ItemSet, Source
from grader.notation.document import Document
from grader.notation.items import read_items, write_items


class ItemSetsKind(Kind[ItemsAnswer]):
    options = (Option("transitions", False, "Every goto transition must be given"),)

    def __init__(self, name: str, title: str, method: Method) -> None:
        self.name, self.title, self.method = name, title, method
        self.builds_on = ("lr1-items",) if method == "lalr" else ()

    def check(self, problem: Problem) -> None:
        # Building the automaton is what finds out whether it is within the limits.
        automaton(problem.grammar, self.method)

    def form(self, problem: Problem) -> Form:
        items = "kernel items" if problem.grammar.conventions.kernel_only else "items"
        moves = (
            "Give each state's goto transitions too."
            if problem.options["transitions"]
            else "Goto transitions are optional, and are marked where you give them."
        )
        task = (
            f"List the {items} of each state of the {METHOD_TITLES[self.method]} automaton. "
            f"Name the states as you like. {moves}"
        )
        item = "X -> y • Z" if self.method == "lr0" else "X -> y • Z, v / w"
        example = f"One item a line, as in {item}. One transition a line, as in Z: 7."
        section = Section("cards", ("State", "Items", "Goto"), example=example)
        return Form(task, (section,), keys=("→", DOT, EPSILON))

    def solve(self, problem: Problem) -> Reference:
        collection = true_collection(problem.grammar, self.method)
        states = {
            str(number): ItemSet(
                items, {symbol: str(to) for symbol, to in collection[number].transitions.items()}
            )
            for number, items in enumerate(asked_for(problem.grammar, collection))
        }
        return Reference(*write_items(ItemsAnswer(states), problem.grammar))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        return worked_item_sets(problem.grammar, self.method, states)

    def size(self, problem: Problem) -> int:
        collection = true_collection(problem.grammar, self.method)
        moves = sum(len(state.transitions) for state in collection)
        items = sum(map(len, asked_for(problem.grammar, collection)))
        return items + (moves if problem.options["transitions"] else 0)

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> ItemsAnswer:
        answer = read_items(source, problem.grammar, warnings, lookaheads=self.method != "lr0")
        check_state_count(problem.grammar, self.method, len(answer.states))
        return answer

    def mark(self, problem: Problem, answer: ItemsAnswer, earlier: Earlier) -> Report:
        share, all_transitions = problem.carried_share, problem.options["transitions"]
        return mark_item_sets(problem.grammar, self.method, answer, earlier, share, all_transitions)

    def automaton_method(self, problem: Problem) -> Method:
        return self.method


KINDS = (
    ItemSetsKind("lr0-items", "LR(0) item sets", "lr0"),
    ItemSetsKind("lr1-items", "Canonical LR(1) item sets", "clr"),
    ItemSetsKind("lalr-items", "LALR(1) item sets", "lalr"),
)
