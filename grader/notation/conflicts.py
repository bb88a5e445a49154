"""Reads and writes a list of an LR table's conflicts, and what settles each."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from grader.engine import limits
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import Grammar
from grader.notation.answers import Source
from grader.notation.conflict_claims import (
    ConflictClaim,
    check_length,
    listed_lookaheads,
    read_claim,
)
from grader.notation.document import Document, Paragraph, Table
from grader.notation.grids import read_grids
from grader.notation.lexicon import Lexicon, at, excerpt
from grader.notation.markup import lines_of, plain
from grader.notation.spellings import ARROW
from grader.notation.state_names import state_name
from grader.notation.structured import form_section, read_json

NUMBER, STATE, LOOKAHEAD, CONFLICT = "Entry", "State", "Lookahead", "Conflict"
RESOLUTION = "Resolution"
UNRESOLVED = "unresolved"
RESOLUTIONS = ("shift", "reduce", "error", UNRESOLVED)

_HEADINGS = {
    NUMBER: r"entry|no\.?|#|step",
    STATE: r"states?|item ?sets?|estado|zustand|状态",
    LOOKAHEAD: r"look-?aheads?|on|(?:input )?symbols?|terminals?|tokens?|input|column",
    CONFLICT: r"conflicts?|(?:conflict )?(?:type|kind)|actions?|items?|rules?|productions?",
    RESOLUTION: r"resolution|(?:resolved|settled)(?: as| by)?|outcome|decision|winner",
}
_OUTCOMES = {
    UNRESOLVED: r"unresolved|unsettled|\bnot (?:re)?s|remains|stays|default|^\W*(?:none|no)\W*$",
    "error": r"error|neither|non-?assoc",
    "shift": r"\bshift|\bs\d*\b",
    "reduce": r"\breduc|\br\d*\b",
}
_SETTLING = re.compile(
    r"=>|\b(?:so|choose|prefer|resolution)\b|(?=\b(?:not |un)?(?:resolved|settled)\b)"
    r"|(?=\b(?:shift|reduce) wins)",
    re.I,
)
_SORT = r"(?:shift|reduce|s|r)\W{0,3}(?:reduce|r)\b"
_NONE = re.compile(
    r"\W*(?:none|no|(?:there (?:are|is) |[\w() ]* has )?"
    rf"no (?:{_SORT} n?or {_SORT} )?conflicts?)\W*",
    re.I,
)
_TALLY = re.compile(rf"\W*(?:there (?:are|is) |total:? )?(?:no|\d+|one|two|three) {_SORT}", re.I)
_MOST_REMARKS = 5
_STATE = re.compile(r"\b[Ss]tate\W{1,3}\w+'*|(?<![\w>] )\bI_?\d+'*|^\s*\d+(?=\s*[,:;]|\s+on\b)")
_EVERY = re.compile(r"\b(?:all|any|every)\b(?: (?:terminal|lookahead|symbol|input)s?)?", re.I)


class Listed(NamedTuple):
    """One entry of the list. It stands for a conflict under each of its claim's lookaheads."""

    number: int
    state: str | None
    claim: ConflictClaim
    resolution: str | None


class ConflictsAnswer(NamedTuple):
    entries: tuple[Listed, ...]
    says_none: bool = False


_Fields = dict[str, str]


def _resolution(text: str) -> str | None:
    if not text.strip(" -"):
        return None
    found = {
        outcome: match.start()
        for outcome, pattern in _OUTCOMES.items()
        if (match := re.search(pattern, text, re.I))
    }
    hedged = re.search(r"(?:shift|reduce)\W*(?:/|or)\W*(?:shift|reduce)", text, re.I)
    if not found or (hedged and UNRESOLVED not in found):
        raise InputError(f"“{excerpt(text)}” is not one of {', '.join(RESOLUTIONS)}.")
    return UNRESOLVED if UNRESOLVED in found else min(found, key=found.__getitem__)


def _lookaheads(cell: str, lexicon: Lexicon) -> tuple[str, ...]:
    if not lexicon.find(cell) and _EVERY.fullmatch(cell):
        return lexicon.grammar.lookaheads
    words = [cell] if lexicon.find(cell) else re.findall(r"'[^']+'|[^\s,]+", cell)
    symbols = (lexicon.symbol(word) for word in words if word != "and" or lexicon.find(word))
    return tuple(dict.fromkeys(symbols))


def _entry(number: int, fields: _Fields, line: int | None, lexicon: Lexicon) -> Listed:
    row, state = str(number), fields.get(STATE, "").strip()
    with at(line=line, row=row):
        check_length(" ".join(fields.values()))
    with at(line=line, row=row, column=STATE):
        if state and state_name(state) is None:
            raise InputError(f"“{excerpt(state)}” is not a state's name, such as 4 or I4.")
    with at(line=line, row=row, column=CONFLICT):
        claim = read_claim(fields.get(CONFLICT, ""), lexicon)
    with at(line=line, row=row, column=LOOKAHEAD):
        lookaheads = _lookaheads(fields.get(LOOKAHEAD, "").strip(), lexicon) or claim.lookaheads
        if not lookaheads and _EVERY.search(claim.text):
            lookaheads = lexicon.grammar.lookaheads
        if not lookaheads:
            raise InputError(
                "This conflict has no lookahead. Write it as: state 4, on x: shift/reduce, A -> y"
            )
    with at(line=line, row=row, column=RESOLUTION):
        resolution = _resolution(fields.get(RESOLUTION, ""))
    name = state_name(state) if state else None
    return Listed(number, name, claim._replace(lookaheads=lookaheads), resolution)


def _heading(cell: str) -> str | None:
    titles = (title for title, p in _HEADINGS.items() if re.fullmatch(p, cell.strip(), re.I))
    return next(titles, None)


def _from_table(
    rows: Sequence[tuple[int | None, list[str]]], warnings: list[str]
) -> list[tuple[int | None, _Fields]] | None:
    """None if no row is a header."""
    found: list[tuple[int | None, _Fields]] = []
    header: list[str | None] = []
    for line, row in rows:
        if len({*map(_heading, row)} - {None}) > 1:
            header = list(map(_heading, row))
            continue
        fields: _Fields = {}
        for index, cell in enumerate(row):
            title = header[index] if index < len(header) else None
            if cell.strip() and title is None:
                warnings.append(f"“{excerpt(cell)}” is under no known heading, and is not marked.")
            elif cell.strip() and title and title != NUMBER:
                fields[title] = f"{fields.get(title, '')}\n{cell}".strip()
        if fields:
            found.append((line, fields))
    return found if header else None


def _is_remark(text: str) -> bool:
    """A tally of the conflicts, an item that is shown beside one, or anything that names none."""
    if _TALLY.match(text) and not re.search(r"\b(?:on|under|state)\b|->", text, re.I):
        return True
    if ARROW in text:
        return not re.search(r"\b(?:on|under|versus|vs|shift|reduce|[sr]/r\d*)\b|: ", text, re.I)
    return not re.search(r"shift|reduce|\b[sr][/\d]", text, re.I)


def _fields_of(text: str, lexicon: Lexicon) -> _Fields:
    conflict, *settling = _SETTLING.split(text, maxsplit=1)
    fields = {CONFLICT: conflict.strip(" :,;"), RESOLUTION: "".join(settling)}
    leading = re.match(r"(\S+?(?:, \S+?)*) ?: |([^\s,;]+)[,;](?=[sr])", fields[CONFLICT])
    if leading and listed_lookaheads(symbols := leading[1] or leading[2], lexicon):
        fields |= {LOOKAHEAD: symbols, CONFLICT: fields[CONFLICT][leading.end() :]}
    return fields


def _from_lines(
    lines: Sequence[tuple[int, str]], lexicon: Lexicon
) -> list[tuple[int | None, _Fields]]:
    """A line that names only a state heads the lines below it."""
    found: list[tuple[int | None, _Fields]] = []
    heading, remarks, denied = "", [], False
    for line, written in lines:
        with at(line=line):
            check_length(written)
        text = re.sub(r"^\s*\d+[.)]\s", "", written)
        state = _STATE.search(text)
        if state:
            text = text[: state.start()] + text[state.end() :]
            heading = "" if text.strip(" :,") else state[0]
        if _NONE.fullmatch(text) and (state or heading):
            denied = True
            lexicon.warn("The states that are said to have no conflict are not marked.")
        elif text.strip(" :,") and (state or _NONE.fullmatch(text) or not _is_remark(text)):
            found.append(
                (line, {STATE: state[0] if state else heading} | _fields_of(text, lexicon))
            )
        elif text.strip(" :,"):
            remarks.append((line, text))
    if remarks and not found:
        with at(line=remarks[0][0]):
            raise InputError(
                f"“{excerpt(remarks[0][1])}” places no conflict. Write each as: state 4, on x: "
                "shift/reduce, A -> y. If there are no conflicts, write: none"
            )
    for _, text in remarks[:_MOST_REMARKS]:
        lexicon.warn(f"“{excerpt(text)}” was taken for a remark, and is not marked.")
    if remarks[_MOST_REMARKS:]:
        lexicon.warn(f"So were {len(remarks) - _MOST_REMARKS} more lines.")
    return found or [(None, {CONFLICT: "none"})] * denied


def _from_json(data: Any, lexicon: Lexicon) -> list[tuple[int | None, _Fields]]:
    records = data.get("conflicts") if isinstance(data, dict) else data
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise InputError('The JSON must hold "conflicts": a list with an object for each.')

    def text(value: Any) -> str:
        parts = value if isinstance(value, list) else [] if value is None else [value]
        return plain(", ".join(map(str, parts)), lexicon.keep)

    keys = list(dict.fromkeys(key for record in records for key in record))
    rows = [keys, *([text(record.get(key)) for key in keys] for record in records)]
    found = _from_table([(None, row) for row in rows], lexicon.warnings)
    if records and found is None:
        raise InputError('Each conflict needs the keys "state", "lookahead" and "conflict".')
    return found or [(None, {CONFLICT: "none"})]


def read_conflicts(source: Source, grammar: Grammar, warnings: list[str]) -> ConflictsAnswer:
    lexicon, data = Lexicon(grammar, warnings), read_json(source)
    if data is not None and form_section(source) is None:
        written = _from_json(data, lexicon)
    else:
        noted: list[str] = []
        grids = read_grids(source, grammar, noted)
        rows = [pair for grid in grids for pair in zip(grid.lines, grid.rows, strict=True)]
        if (tabled := _from_table(rows, noted)) is not None or data is not None:
            written = tabled or []
            warnings += noted
        else:
            written = _from_lines(lines_of(source, grammar, warnings), lexicon)
    if len(written) > limits.MAX_ROWS:
        raise LimitError(f"The answer lists more than {limits.MAX_ROWS:,} conflicts.")

    def denies(fields: _Fields) -> bool:
        return bool(_NONE.fullmatch(" ".join(fields.values())))

    kept = [(line, fields) for line, fields in written if not denies(fields)]
    if kept and len(kept) < len(written):
        raise InputError("The answer lists conflicts, and also says that there are none. Keep one.")
    entries = (_entry(n, fields, line, lexicon) for n, (line, fields) in enumerate(kept, 1))
    return ConflictsAnswer(tuple(entries), len(kept) < len(written))


def columns_for(grammar: Grammar) -> tuple[str, ...]:
    """How a conflict is settled is asked only where the grammar declares precedence."""
    return (STATE, LOOKAHEAD, CONFLICT, *[RESOLUTION] * bool(grammar.precedence))


def write_conflicts(
    rows: Sequence[tuple[str, str, str, str]], grammar: Grammar
) -> tuple[dict[str, Any], Document]:
    header = columns_for(grammar)
    cells = tuple(row[: len(header)] for row in rows)
    data = {"conflicts": [dict(zip(map(str.lower, header), row, strict=True)) for row in cells]}
    return data, (Table(header, cells) if rows else Paragraph("No conflicts."),)
