"""Gets an answer's lines, or its titled columns, out of whatever holds them."""

import re
from collections.abc import Mapping

from grader.engine.derivations import Symbols
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import END
from grader.notation.answers import Source
from grader.notation.decoding import decode
from grader.notation.grids import read_grids
from grader.notation.grids.delimited import single_column
from grader.notation.grids.grid import table_of_strings
from grader.notation.lexicon import Lexicon, excerpt
from grader.notation.markup import plain, plain_lines
from grader.notation.structured import form_section, form_text

MAX_LINES = 2_000
MAX_LINE = 20_000  # Characters.

Line = tuple[int | None, str]  # Plain text with its indentation, and its number in the source.
Row = tuple[int | None, dict[str, str]]  # Its line, and its cells by what their columns are.

_LABEL = r"\{((?:[^{}\n]|\{[^{}\n]{0,80}\}){0,80})\}"
_ARROW = r"(?:\\(?:Rightarrow|Longrightarrow|rightarrow|to|implies)|⇒|=>)"
_LABELLED_ARROWS = re.compile(
    rf"\\x[Rr]ightarrow(?:\[([^][\n]{{0,80}})\])?{_LABEL}"
    rf"|\\(?:overset|underset|stackrel){_LABEL}\s?(?:\{{{_ARROW}\}}|{_ARROW})"
    rf"|{_ARROW}(?:[_^]{_LABEL}(?:[_^]{_LABEL}|\^(\*))?|<su[bp]>([^<\n]{{0,20}})</su[bp]>)"
)
_EMPTY_RECORD = re.compile(r'(?m)^""$')  # A blank line, as CSV writes it.
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def _arrow(match: re.Match[str]) -> str:
    """What stands over or under an arrow goes after it, in brackets that no grammar uses."""
    return f" ⇒⟦{' '.join(filter(None, match.groups()))}⟧ "


def is_workbook(source: Source) -> bool:
    return isinstance(source, bytes) and source.startswith(_WORKBOOKS)


def answer_lines(source: Source, lexicon: Lexicon, section: str = "") -> list[Line]:
    """In a spreadsheet, each blank cell that opens a row is one level of indentation."""
    source = form_text(source, section)
    lines: list[Line] = []
    if is_workbook(source):
        for grid in read_grids(source, lexicon.grammar, lexicon.warnings):
            lines += [
                (n, " ".join(cell or " " for cell in row)) for n, row in enumerate(grid.rows, 1)
            ]
    else:
        text = _LABELLED_ARROWS.sub(
            _arrow, single_column(_EMPTY_RECORD.sub("", decode(source, lexicon.warnings)))
        )
        lines += plain_lines(text.expandtabs(4), lexicon.keep)
    if len(lines) > MAX_LINES or any(len(line) > MAX_LINE for _, line in lines):
        raise LimitError(
            f"The answer is over the limit of {MAX_LINES:,} lines of {MAX_LINE:,} characters."
        )
    return lines


def _role(titles: Mapping[str, str], cell: str) -> str:
    cell = cell.strip(" :")
    return next((name for name, title in titles.items() if re.fullmatch(title, cell, re.I)), "")


def titled_rows(
    source: Source, lexicon: Lexicon, titles: Mapping[str, str], needed: str
) -> list[Row] | None:
    """A table's rows, if one of its columns is `needed`. `titles` has a pattern for each column."""
    if not is_workbook(source) and not re.search(titles[needed], decode(source, []), re.I):
        return None
    warnings: list[str] = []
    for grid in read_grids(source, lexicon.grammar, warnings):
        for index, header in enumerate(grid.rows[:3]):
            roles = ["" if lexicon.find(cell) else _role(titles, cell) for cell in header]
            if roles.count(needed) != 1 or sum(map(bool, roles)) < min(2, sum(map(bool, header))):
                continue
            lexicon.warnings += warnings
            for name, cell in zip(roles, header, strict=True):
                if cell and not name:
                    lexicon.warn(f"The column {excerpt(cell)} is not marked.")
            rows = zip(grid.lines[index + 1 :], grid.rows[index + 1 :], strict=True)
            return [(line, dict(zip(roles, row, strict=True))) for line, row in rows]
    return None


def field_rows(
    source: Source, lexicon: Lexicon, titles: Mapping[str, str], section: str = ""
) -> list[Row]:
    """The rows that an editor sent for a section of fields, by the columns that `titles` names."""
    grid = table_of_strings(
        form_section(source, section), f"The form's {section or 'only'} section"
    )
    header, *rows = grid.rows or [[]]
    roles = [_role(titles, cell) for cell in header]
    if header and not any(roles):
        raise InputError(f"The form's first row must name its columns: {', '.join(titles)}.")
    cells = ((plain(cell, lexicon.keep).strip() for cell in row) for row in rows)
    return [(None, dict(zip(roles, row, strict=False))) for row in cells]


def symbol_string(lexicon: Lexicon, text: str) -> Symbols:
    """A string of symbols, less any quotes around it and any end marker after it."""
    text = text.strip()
    if len(text) > 2 and text[0] == text[-1] == '"' and text.count('"') == 2:
        text = text if lexicon.find(text) else text[1:-1]
    symbols = lexicon.symbols(text)
    symbols = symbols[:-1] if symbols[-1:] == (END,) else symbols
    if END in symbols:
        raise InputError(f"The end marker stands inside {excerpt(text)}. Leave it out.")
    return symbols


def json_text(value: object, key: str) -> str:
    """A JSON string, or a list of strings as the lines of one."""
    parts = value if isinstance(value, list) else [value]
    if not all(isinstance(part, str) for part in parts):
        raise InputError(f"In the JSON, {key} must be a string or a list of strings.")
    return "\n".join(parts)


def json_object(data: object, *keys: str) -> dict[str, object]:
    """The object, which must have one of the keys."""
    if not isinstance(data, dict) or data.keys().isdisjoint(keys):
        raise InputError(f"This JSON must be an object with the key {' or '.join(keys)}.")
    return data
