"""Reads and writes an operator-precedence table, with LEADING and TRAILING where they are given."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from grader.engine.errors import InputError
from grader.engine.grammar import END, Grammar
from grader.engine.operators import EQUALS, RELATIONS, SIDES, Pair, edge_sets, relations
from grader.notation.answers import SetsAnswer, Source
from grader.notation.cell_entries import EMPTY_MARKS
from grader.notation.document import Document, Table
from grader.notation.grids.rows import table_rows, text_or_workbook
from grader.notation.lexicon import Lexicon, at, excerpt
from grader.notation.markup import lines_of
from grader.notation.relations import RELATION_SIGN, RELATION_SIGNS
from grader.notation.sections import Aside, parted
from grader.notation.sets import read_sets, write_sets
from grader.notation.sets.names import columns_mentioned
from grader.notation.structured import read_json
from grader.notation.traces.words import VERB

SETS, TABLE = "sets", "table"  # The sections of the form.
CORNER = "Terminal"

# Aho and Ullman name an error routine, e1 to e4, in each empty cell.
_ERROR_ROUTINE = re.compile(r"(?:e_?\d?)?", re.IGNORECASE)
_BETWEEN_SIGNS = re.compile(r"(?:[\s,;/|&]|and|or)*")
_ADVICE = "Write <, = or >, and leave the cell empty where no relation holds."

_Cell = tuple[str, str, str, int | None]  # Its row, column and text as typed, and its line.


@dataclass(frozen=True)
class PrecedenceAnswer:
    relations: dict[Pair, tuple[str, ...]]
    sets: dict[str, dict[str, frozenset[str]]]  # By side, then by nonterminal.


def _relations_in(text: str, pair: Pair) -> set[str]:
    if text.lower() in EMPTY_MARKS or _ERROR_ROUTINE.fullmatch(text):
        return set()
    verb = VERB.fullmatch(text.rstrip(".!"))
    if (verb and verb.lastgroup == "accept") or (pair == (END, END) and text in ("A", "a", "✓")):
        return {EQUALS}
    if not all(map(_BETWEEN_SIGNS.fullmatch, RELATION_SIGN.split(text))):
        raise InputError(f"{excerpt(text)} is not a relation. {_ADVICE}")
    return {RELATION_SIGNS[sign] for sign in RELATION_SIGN.findall(text)}


def _terminal(text: str, lexicon: Lexicon) -> str:
    symbol, small = lexicon.symbol(text), text[:1].lower() + text[1:]
    if symbol not in lexicon.grammar.lookaheads and small in lexicon.grammar.terminals:
        lexicon.warn(f"{text} was read as the terminal {small}.")
        return small
    if symbol not in lexicon.grammar.lookaheads:
        raise InputError(f"{symbol} is not a terminal, and relations hold between terminals only.")
    return symbol


def _statement(text: str, lexicon: Lexicon) -> tuple[str, str, str] | None:
    """`a < b`, parted at the longest sign that leaves a symbol on each side."""
    for sign in sorted(RELATION_SIGNS, key=len, reverse=True):
        for found in re.finditer(f"(?={re.escape(sign)})", text):
            left, right = text[: found.start()].strip(), text[found.start() + len(sign) :].strip()
            if lexicon.find(left) and lexicon.find(right):
                return left, right, sign
    return None


def _listed_cells(source: Source, lexicon: Lexicon) -> list[_Cell] | None:
    """The relations as a list of statements, or None if the text is no such list."""
    marks = "".join(mark for mark in ",;" if mark not in lexicon.keep)
    cells: list[_Cell] = []
    for line, text in lines_of(source, lexicon.grammar, lexicon.warnings):
        whole = _statement(text, lexicon) if len(text) < 300 else None
        for piece in [text] if whole else re.split(rf"[{marks}\t]| {{3,}}", text):
            if piece.strip():
                if len(piece) >= 300 or not (found := _statement(piece, lexicon)):
                    return None
                cells.append((*found, line))
    return cells


def _cells(source: Source, lexicon: Lexicon) -> Iterator[_Cell]:
    source = text_or_workbook(source, lexicon.warnings)
    if read_json(source) is None and (listed := _listed_cells(source, lexicon)) is not None:
        yield from listed
        return

    def is_label(text: str) -> bool:
        return (lexicon.find(text) or lexicon.find(text.lower())) in lexicon.grammar.lookaheads

    for row in table_rows(source, lexicon, is_label, terminals_only=True):
        yield from ((row.label, column, text, row.line) for column, text in row.cells)


def _set_lines(lines: Sequence[str], lexicon: Lexicon) -> Iterator[int]:
    """Those that name a set, and below such a line those that begin with a nonterminal."""
    within = False
    for index, line in enumerate(lines):
        first = re.sub(r"^[|│┃║\s\"]+", "", line)
        labelled = re.match(r"<[^<>]+>|[\w-]+'*", first)
        goes_on = labelled and lexicon.grammar.is_nonterminal(lexicon.find(labelled[0]) or "")
        # A terminal may be called lead or trail.
        words = " ".join(word for word in re.split(r"[\s|│,;]", line) if word not in lexicon.keep)
        named = not set(columns_mentioned(words)).isdisjoint(SIDES)
        within = named or bool(within and (goes_on or not line))
        if within and line:
            yield index


def read_precedence_table(
    source: Source, grammar: Grammar, warnings: list[str]
) -> PrecedenceAnswer:
    lexicon = Lexicon(grammar, warnings)
    keys = [side.lower() for side in SIDES]
    aside = Aside(SETS, keys, lambda lines: list(_set_lines(lines, lexicon)))
    table, sets = parted(source, grammar, warnings, TABLE, aside)
    found: dict[Pair, set[str]] = {}
    for row, column, text, line in _cells(table, lexicon):
        with at(line=line, row=row, column=column):
            pair = _terminal(row, lexicon), _terminal(column, lexicon)
            signs = _relations_in(text.strip(), pair)
        if signs and found.get(pair, signs) != signs:
            lexicon.warn(f"The cell for {pair[0]} and {pair[1]} is given twice. It holds both.")
        if signs:
            found.setdefault(pair, set()).update(signs)
    cells = {pair: tuple(r for r in RELATIONS if r in signs) for pair, signs in found.items()}
    given = read_sets(sets, grammar, warnings, SIDES).sets if sets.strip() else {}
    return PrecedenceAnswer(cells, {side: rows for side, rows in given.items() if rows})


def relations_table(grammar: Grammar) -> Table:
    table, terminals = relations(grammar), grammar.lookaheads
    rows = tuple((a, *(" ".join(table.get((a, b), ())) for b in terminals)) for a in terminals)
    return Table((CORNER, *terminals), rows)


def write_precedence_table(grammar: Grammar, with_sets: bool) -> tuple[dict[str, Any], Document]:
    table, terminals = relations(grammar), grammar.lookaheads
    cells = {a: {b: list(table[a, b]) for b in terminals if (a, b) in table} for a in terminals}
    data: dict[str, Any] = {}
    document: Document = ()
    if with_sets:
        sets = {
            side: {left: frozenset(members) for left, members in rows.items()}
            for side, rows in edge_sets(grammar).items()
        }
        data, document = write_sets(SetsAnswer(sets), grammar)
    return {**data, "table": cells}, (*document, relations_table(grammar))
