"""Gets an answer's lines, or its titled columns, out of whatever holds them."""

import re
from collections.abc import Mapping
from typing import Any

from grader.engine.derivations import Symbols
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import END, quoted, spell
from grader.notation.answers import Source
from grader.notation.decoding import decode
from grader.notation.grids import read_grids
from grader.notation.grids.delimited import single_column
from grader.notation.grids.grid import table_of_strings
from grader.notation.lexicon import Lexicon, excerpt
from grader.notation.markup import plain, plain_lines
from grader.notation.structured import form_section, form_text

MAX_LINES = 2_000
MAX_LINE = 10_000  # Characters.
MAX_TEXT = 400_000
_TOO_LONG = (
    f"The answer is over the limit of {MAX_LINES:,} lines, {MAX_LINE:,} characters a line, or "
    f"{MAX_TEXT:,} in all."
)
STEP = "⊢"  # An arrow between forms that no terminal is mistaken for.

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
_BULLET = re.compile(r"(?m)^[ \t]*([-*+>]) +(?=\S)")
# A bullet that is also a terminal is for each reader to judge. Plain text loses this character.
_SHIELD = "\N{WORD JOINER}"
_BRANCHES = re.compile(r"(?m)^(?!.*\\\\)[ \t/|_\\]+$")  # Of a drawn tree, and so no LaTeX.
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def _arrow(match: re.Match[str]) -> str:
    """What stands over or under an arrow goes after it, in brackets that no grammar uses."""
    return f" ⇒⟦{' '.join(filter(None, match.groups()))}⟧ "


def is_workbook(source: Source) -> bool:
    return isinstance(source, bytes) and source.startswith(_WORKBOOKS)


def _without_blank_cells(text: str, separator: str) -> str:
    """A spreadsheet's blank cells: those that open a row indent it, and those that end it go."""
    return "\n".join(
        "  " * (len(line) - len(line.lstrip(separator))) + line.strip(separator)
        for line in text.split("\n")
    )


def _prepared(text: str, lexicon: Lexicon) -> str:
    """Keeps what matters here, and would be taken for markup."""
    if len(text) > MAX_TEXT or max(map(len, text.split("\n"))) > MAX_LINE:
        raise LimitError(_TOO_LONG)
    for separator in ",;":
        if not any(separator in symbol for symbol in lexicon.keep):
            text = _without_blank_cells(text, separator)
    text = _LABELLED_ARROWS.sub(_arrow, single_column(_EMPTY_RECORD.sub("", text)))
    if "=>" in lexicon.keep:
        text = text.replace("⇒", STEP)
    text = _BULLET.sub(lambda m: _SHIELD + m[0] if m[1] in lexicon.keep else m[0], text)
    if "\\" not in lexicon.keep:
        text = _BRANCHES.sub(lambda found: found[0].replace("\\", "╲"), text)
    return text.expandtabs(4)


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
        lines += plain_lines(_prepared(decode(source, lexicon.warnings), lexicon), lexicon.keep)
    if len(lines) > MAX_LINES or any(len(line) > MAX_LINE for _, line in lines):
        raise LimitError(_TOO_LONG)
    return lines


def without_bullet(text: str) -> str:
    """The line with spaces in place of its bullet."""
    return _BULLET.sub(lambda found: " " * len(found[0]), text)


def _role(titles: Mapping[str, str], cell: str) -> str:
    cell = cell.strip(" :")
    return next((name for name, title in titles.items() if re.fullmatch(title, cell, re.I)), "")


def titled_rows(source: Source, lexicon: Lexicon, titles: Mapping[str, str]) -> list[Row] | None:
    """The rows of a table whose header has two of the titles, which are patterns, or is one."""
    if not is_workbook(source):
        text = decode(source, [])
        found = (re.search(rf"(?i)\b(?:{title})\b", text) for title in titles.values())
        if len(text) > MAX_TEXT or not any(found):
            return None
    warnings: list[str] = []
    try:
        grids = read_grids(source, lexicon.grammar, warnings)
    except InputError:
        return None  # As lines it may yet be read, or refused in words that suit it.
    for grid in grids:
        for index, header in enumerate(grid.rows[:3]):
            roles = ["" if lexicon.find(cell) else _role(titles, cell) for cell in header]
            named = [role for role in roles if role]
            ruled = len(header) == 1 and not is_workbook(source) and "|" in text[:2]
            if len(set(named)) != len(named) or len(named) < 2 - ruled:
                continue
            lexicon.warnings += warnings
            for number, (role, cell) in enumerate(zip(roles, header, strict=True), 1):
                if not role and (cell or number > 1):
                    lexicon.warn(f"The column {excerpt(cell) or number} is not marked.")
            if index or len(grids) > 1:
                lexicon.warn("Only the table under the header was read.")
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


def written(symbols: Symbols) -> str:
    """The string as `symbol_string` reads it back."""
    return spell(quoted(symbol) if " " in symbol else symbol for symbol in symbols)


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
    parts: list[Any] = value if isinstance(value, list) else [value]
    if not all(isinstance(part, str) for part in parts):
        raise InputError(f"In the JSON, {key} must be a string or a list of strings.")
    return "\n".join(parts)


def json_object(data: object, *keys: str) -> dict[str, object]:
    """The object, which must have one of the keys."""
    if not isinstance(data, dict) or data.keys().isdisjoint(keys):
        raise InputError(f"This JSON must be an object with the key {' or '.join(keys)}.")
    return data
