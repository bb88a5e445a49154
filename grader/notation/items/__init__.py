"""Reads and writes collections of item sets, with whatever goto transitions come with them.

`layout` turns the container into lines, `statements` cuts them into items, headings and
transitions, and `states` gathers those.
"""

import re

from grader.engine.errors import InputError
from grader.engine.grammar import Grammar
from grader.notation.answers import ItemsAnswer, Source
from grader.notation.grids import warn_unread
from grader.notation.grids.rows import text_or_workbook
from grader.notation.items.layout import Line, item_lines
from grader.notation.items.moves import heading_in, moves_in
from grader.notation.items.statements import Scanner, Statement, Unread
from grader.notation.items.states import Gatherer
from grader.notation.items.writing import write_items
from grader.notation.lexicon import Lexicon, at, excerpt

__all__ = ["read_items", "write_items"]


def read_items(
    source: Source, grammar: Grammar, warnings: list[str], *, lookaheads: bool
) -> ItemsAnswer:
    lexicon = Lexicon(grammar, warnings)
    lines = item_lines(text_or_workbook(source, warnings), lexicon)
    scanner, gatherer = Scanner(lexicon, lookaheads), Gatherer(lexicon, lookaheads)
    unread: list[tuple[int | None, str]] = []
    for line in lines:
        with at(line=line.number, row=None if line.number else gatherer.state):
            if not gatherer.begun and line.role == "text" and _is_grammar(line.text, lexicon):
                unread.append((line.number, line.text))
                continue
            for statement in _statements(line, scanner):
                if isinstance(statement, Unread):
                    unread.append((line.number, statement.text))
                else:
                    gatherer.add(statement, line.number)
    typed = [line for line in lines if line.text.strip() and line.role == "text"]
    if typed and not gatherer.has_items:
        with at(line=typed[0].number):
            raise InputError(
                f"No item was found in or after {excerpt(typed[0].text)}. Name each state, as in "
                "I0:, and list its items below, as in A -> b • C."
            )
    warn_unread(unread, warnings)
    return gatherer.answer()


def _is_grammar(text: str, lexicon: Lexicon) -> bool:
    """Whether the line is a rule with no dot, as stand above the states."""
    dots = "•." if "." not in lexicon.keep else "•"
    _, arrow, right = text.partition("->")
    return bool(arrow) and not re.search(rf"[{dots}_]|\(\*\)|\.\s*\w|\w\s*\.", right)


def _statements(line: Line, scanner: Scanner) -> list[Statement]:
    if line.role == "state":
        heading = heading_in(line.text, scanner.lexicon)
        if heading is None or not (heading.names or heading.entered_by):
            raise InputError(
                f"{excerpt(line.text)} is not the name of a state. Use a number, such as 3 or I3, "
                "or a letter."
            )
        return [heading._replace(opens=True)]
    if line.role == "moves":
        moves = moves_in(line.text, scanner.lexicon, loose=True)
        if moves is None and line.text not in ("-", "--"):
            if named := re.match(r"(\S+?) ?(?::|->)", line.text):
                scanner.lexicon.symbol(named[1])
            raise InputError(f"{excerpt(line.text)} is not a transition. Write one as a: 7.")
        return list(moves or ())
    return scanner.line(line.text)
