"""The kind valid-items."""

from collections.abc import Iterator, Mapping
from random import Random
from typing import Any

from grader.engine.automata import Method, automaton
from grader.engine.derivations import Symbols
from grader.engine.errors import InputError
from grader.engine.grammar import END, EPSILON, Grammar, spell
from grader.engine.items import DOT
from grader.kinds.base import Kind, Problem, Reference
from grader.kinds.derived import as_input, has_input, symbols_of
from grader.kinds.forms import Form, Section
from grader.kinds.inputs import FAULTY_INPUT
from grader.kinds.options import INPUT, Option
from grader.marking.earlier import Earlier
from grader.marking.report import Report
from grader.marking.valid_items import mark_valid_items, prefix_steps, valid_items
from grader.notation.answers import Source
from grader.notation.derivations.answers import PrefixAnswer
from grader.notation.derivations.prefixes import (
    ITEMS,
    PREFIX_ROW,
    VIABLE,
    VIABLE_COLUMN,
    read_prefix_answer,
    write_prefix_answer,
)
from grader.notation.document import Document

PREFIX_LENGTH = Option("prefix_length", 3, "Symbols in a prefix that is chosen", bounds=(1, 20))
_WALKS = 40
_ITEMS_WANTED = 4


def _walks(grammar: Grammar, random: Random, length: int) -> Iterator[tuple[Symbols, list[str]]]:
    """Random viable prefixes of up to that length, each with the symbols that can come next."""
    machine = automaton(grammar, "lr0")
    for _ in range(_WALKS):
        prefix: Symbols = ()
        while len(prefix) <= length:
            items = machine.items(machine.walk(prefix) or 0)
            moves = [s for s in dict.fromkeys(i.next_symbol for i in items) if s and s != END]
            yield prefix, moves
            if not moves:
                break
            prefix += (random.choice(moves),)


class ValidItemsKind(Kind[PrefixAnswer]):
    name = "valid-items"
    title = "Viable prefix and valid items"
    options = (INPUT, PREFIX_LENGTH, FAULTY_INPUT)

    def check(self, problem: Problem) -> None:
        valid_items(problem.grammar, symbols_of(problem))

    def vary(self, problem: Problem, random: Random) -> dict[str, Any]:
        if has_input(problem):
            return {}
        grammar, length = problem.grammar, problem.options["prefix_length"]
        walks = list(_walks(grammar, random, length))
        if not problem.options["faulty_input"]:
            sizes = {prefix: len(valid_items(grammar, prefix)) for prefix, _ in walks if prefix}
            off = {p: 2 * abs(n - _ITEMS_WANTED) + length - len(p) for p, n in sizes.items()}
            return as_input(min(off, key=lambda prefix: off[prefix] // 3))
        symbols = (*grammar.terminals, *grammar.nonterminals)
        strays = [(*prefix, s) for prefix, moves in walks for s in symbols if s not in moves]
        if not strays:
            raise InputError(
                "Every string that was tried is a viable prefix. Set the option input."
            )
        random.shuffle(strays)
        # Two neighbours that no rule has side by side would give the answer away.
        pairs = {prefix[-2:] for prefix, _ in walks}
        return as_input(min(strays, key=lambda s: (abs(len(s) - length), s[-2:] not in pairs)))

    def form(self, problem: Problem) -> Form:
        which = "LR(0) kernel items" if problem.grammar.conventions.kernel_only else "LR(0) items"
        task = (
            f"Say whether {spell(symbols_of(problem))} is a viable prefix. If it is, list all the "
            f"{which} that are valid for it."
        )
        sections = (
            Section(
                "fields",
                ("", VIABLE_COLUMN),
                (PREFIX_ROW,),
                choices={VIABLE_COLUMN: ("yes", "no")},
                name=VIABLE,
                title="Is it a viable prefix?",
            ),
            Section("text", name=ITEMS, title="Valid items", example=f"X -> x {DOT} Y, one a line"),
        )
        return Form(task, sections, ("→", DOT, EPSILON))

    def solve(self, problem: Problem) -> Reference:
        items = valid_items(problem.grammar, symbols_of(problem))
        return Reference(*write_prefix_answer(items))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        return tuple(prefix_steps(problem.grammar, symbols_of(problem)))

    def size(self, problem: Problem) -> int:
        return 1 + len(valid_items(problem.grammar, symbols_of(problem)))

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> PrefixAnswer:
        return read_prefix_answer(source, problem.grammar, warnings)

    def mark(self, problem: Problem, answer: PrefixAnswer, earlier: Earlier) -> Report:
        return mark_valid_items(problem.grammar, symbols_of(problem), answer)

    def automaton_method(self, problem: Problem) -> Method | None:
        return "lr0"


KINDS = (ValidItemsKind(),)
