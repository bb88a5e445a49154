"""From any container of item sets to lines, in the order in which they are meant to be read."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from grader.engine.errors import InputError
from grader.notation.answers import Source
from grader.notation.grids import Grid, read_layout, words
from grader.notation.grids.cells import Cells, is_caption
from grader.notation.grids.delimited import read_delimited
from grader.notation.grids.html import HTML_TABLE
from grader.notation.grids.listed import json_text, labelled_objects
from grader.notation.grids.ruled import BOX_BAR, is_rule
from grader.notation.grids.tabular import is_tabular
from grader.notation.items.moves import GOTO, heading_in
from grader.notation.lexicon import Lexicon, at, excerpt
from grader.notation.markup import plain_lines
from grader.notation.state_names import state_name
from grader.notation.structured import read_json

Role = Literal["text", "state", "moves"]

_TOP_ROWS = 6
_TITLE = re.compile(
    r"(?i:[ií]tem|kernel|closure|configurat|core|elemento|项目|look.?ahead|transition|\bsets?\b)"
    rf"|\b{GOTO}\b"
)
_MOVES_TITLE = re.compile(rf"(?i)(?:{GOTO}|transition|successor|next)(?:s| .*)?")
_LOOKAHEAD_TITLE = re.compile(r"(?i)look.?aheads?(?: .*)?")
_TITLED = re.compile(r'"?(?:[^\W\d][\w ()]{0,30})?"?([,;\t])[\w ()",;\t-]{4,200}')
_QUOTED_CELL = re.compile(r'"?[\w()]{1,12}"?([,;\t])"[^"]*(?:->|→).*')
_SHORT_RULE = re.compile(r"[|: -]*-[|: -]*")
_PIECE = re.compile(r"[^\t ]+(?: [^\t ]+)*")
_LANE = re.compile(r"(?:I_?|(?i:state) (?:= )?I?)\d+(?: ?[:=]|$)")


class Line(NamedTuple):
    number: int | None
    text: str
    role: Role = "text"  # What it must be, where a column's title says so.


def item_lines(source: Source, lexicon: Lexicon) -> list[Line]:
    """Of what `text_or_workbook` returns."""
    if isinstance(source, str):
        data = read_json(source)
        in_rows = data is not None and (
            "form" in data if isinstance(data, dict) else all(_is_row(row) for row in data)
        )
        if data is not None and not in_rows:
            return list(_json_lines(data, lexicon))
        if data is None and not _is_drawn(source):
            return _typed_lines(source, lexicon)
    layout = read_layout(source, lexicon.grammar, lexicon.warnings)
    if not layout.grids and isinstance(source, str) and read_json(source) is None:
        return _typed_lines(source, lexicon)
    parts = [(number, [Line(number, text)]) for number, text in layout.outside]
    parts += [(grid.lines[0] or 0, list(_grid_lines(grid, lexicon))) for grid in layout.grids]
    if isinstance(source, str):
        parts.sort(key=lambda part: part[0])
    return [line for _, lines in parts for line in lines]


def _is_row(row: object) -> bool:
    return isinstance(row, list) and not (row and "->" in str(row[0]))


def _is_drawn(text: str) -> bool:
    if HTML_TABLE.search(text) or is_tabular(text) or BOX_BAR.search(text):
        return True
    lines = [line.strip(" >") for line in text.split("\n") if "|" in line]
    ruled = any(is_rule(line) or _SHORT_RULE.fullmatch(line) for line in lines)
    return ruled or sum(t[0] == t[-1] == "|" for t in lines) > 1


def _typed_lines(text: str, lexicon: Lexicon) -> list[Line]:
    if grid := _delimited(text, lexicon):
        return list(_grid_lines(grid, lexicon))
    lines = [Line(*line) for line in plain_lines(text, lexicon.keep)]
    return list(_with_goto_table(lines, lexicon))


def _delimited(text: str, lexicon: Lexicon) -> Grid | None:
    """The text as CSV or TSV, if it has titles that fit its rows, or items in quotes."""
    for line in text.split("\n", _TOP_ROWS)[:_TOP_ROWS]:
        quoted, titled = _QUOTED_CELL.fullmatch(line), _TITLED.fullmatch(line)
        if match := quoted or (titled if titled and _TITLE.search(line[titled.end(1) :]) else None):
            grid = read_delimited(text, match[1], lexicon.keep)
            if quoted or max(map(len, grid.rows)) == line.count(match[1]) + 1:
                return Cells(lexicon.grammar).tidy(grid)
    return None


def _with_goto_table(lines: list[Line], lexicon: Lexicon) -> Iterator[Line]:
    """After the last item there may be a table of transitions, with a column for each symbol."""
    last = max((n for n, line in enumerate(lines) if "->" in line.text), default=-1) + 1
    rest = {line.number or 0: line.text for line in lines[last:]}
    text = "\n".join(rest.get(number, "") for number in range(1, max(rest, default=0) + 1))
    may_be_table = 1 < len(rest) == len(lines) - last and not re.search(r"\(.*\) ?=|\S: ", text)
    layout = read_layout(text, lexicon.grammar, lexicon.warnings) if may_be_table else None
    if not layout or not layout.grids:
        yield from _lane_by_lane(lines)
        return
    yield from _lane_by_lane(lines[:last])
    yield from (Line(*line) for line in layout.outside)
    for grid in layout.grids:
        yield from _grid_lines(grid, lexicon)


def _pieces(text: str) -> list[tuple[int, str]]:
    """The runs of text between wide gaps, each after its column or its place on the screen."""
    if "\t" in text:
        return [(n, cell.strip()) for n, cell in enumerate(text.split("\t")) if cell.strip()]
    return [(match.start(), match[0]) for match in _PIECE.finditer(text)]


def _lane_by_lane(lines: list[Line]) -> list[Line]:
    """States that are set side by side, as a textbook's figure has them, one after another."""
    ordered: list[Line] = []
    edges: list[int] = []
    lanes: list[list[Line]] = [ordered]
    for line in lines:
        pieces = _pieces(line.text) if edges or "  " in line.text or "\t" in line.text else []
        heads = [place for place, text in pieces if _LANE.match(text)]
        # A bare name at the end of an item's line is its successor.
        beside = (
            "->" in line.text
            and bool(pieces)
            and state_name(pieces[-1][1].rstrip(":") + "")
            and not pieces[-1][1].endswith(":")
        )
        if len(heads) - bool(beside) > max(len(edges), 0) + 1:
            ordered += [moved for lane in lanes if lane is not ordered for moved in lane]
            edges = [place - ("\t" not in line.text) for place in heads[1:]]
            lanes = [ordered, *([] for _ in edges)]
        if not edges:
            ordered.append(line)
            continue
        texts: dict[int, list[str]] = {}
        for place, text in pieces:
            texts.setdefault(bisect_right(edges, place), []).append(text)
        for lane, parts in texts.items():
            lanes[lane].append(Line(line.number, "\t".join(parts)))
    return ordered + [line for lane in lanes[1:] for line in lane]


def _header(grid: Grid, lexicon: Lexicon) -> int | None:
    """The last of the rows at the top that hold titles and symbols, and no item or state."""
    found = None
    for index, row in enumerate(grid.rows[:_TOP_ROWS]):
        is_state = state_name(row[0]) is not None and not row[0].isalpha()
        if is_state or any("->" in cell for cell in row):
            break
        if any(
            (_TITLE.search(cell) and is_caption(cell)) or lexicon.find(cell) for cell in row[1:]
        ):
            found = index
    return found


def _grid_lines(grid: Grid, lexicon: Lexicon) -> Iterator[Line]:
    header = _header(grid, lexicon)
    if header is None:
        yield from _lane_by_lane(list(_untitled_lines(grid)))
        return
    titles = grid.rows[header]
    for row, number in zip(grid.rows[:header], grid.lines, strict=False):
        yield Line(number, " ".join(dict.fromkeys(row)))
    for row, number in zip(grid.rows[header + 1 :], grid.lines[header + 1 :], strict=True):
        if row != titles:
            yield from _titled_lines(titles, row, number, lexicon)


def _untitled_lines(grid: Grid) -> Iterator[Line]:
    if grid.title and state_name(grid.title) is not None:
        yield Line(grid.lines[0], grid.title)
    for row, number in zip(grid.rows, grid.lines, strict=True):
        cells = [cell.split("\n") for cell in row]
        for depth in range(max(map(len, cells))):
            text = "\t".join(cell[depth] if depth < len(cell) else "" for cell in cells)
            # An alignment may put the arrow in a column of its own.
            yield Line(number, re.sub(r"\t*->\t*", "->", text))


def _titled_lines(
    titles: list[str], row: list[str], number: int | None, lexicon: Lexicon
) -> Iterator[Line]:
    headings: list[Line] = []
    items: list[str] = []
    moves: list[Line] = []
    corners = [
        n for n, t in enumerate(titles) if t.lower() in words.CORNERS and t not in lexicon.keep
    ]
    for column, (title, cell) in enumerate(zip(titles, row, strict=True)):
        texts = cell.split("\n") if cell else []
        if not texts:
            continue
        if column in (corners or [0]) and "->" not in cell:
            headings.insert(0, Line(number, " = ".join(texts), "state"))
        elif lexicon.find(title) and "->" not in cell:
            moves += [Line(number, f"{title}: {t}", "moves") for t in texts if state_name(t)]
            if any(state_name(t) is None and t not in "--" for t in texts):
                lexicon.warn("Only the names of states are read under the symbols.")
        elif _LOOKAHEAD_TITLE.fullmatch(title):
            items = _beside(items, texts, ", ", number)
        elif _MOVES_TITLE.fullmatch(title) and all(map(_is_successor, texts)) and items:
            items = _beside(items, texts, "\t", number)
        elif _MOVES_TITLE.fullmatch(title) and not _enters(cell, lexicon):
            moves += [Line(number, text, "moves") for text in texts]
        elif _enters(cell, lexicon):
            headings.append(Line(number, " = ".join(texts), "state"))
        else:
            items += texts
    if headings:
        yield Line(number, " = ".join(line.text for line in headings), "state")
    yield from (Line(number, text) for text in items)
    yield from moves


def _enters(cell: str, lexicon: Lexicon) -> bool:
    """Whether the cell says how its row's state is reached: `goto(I0, a)`, with no name."""
    is_short = "(" in cell and "->" not in cell and len(cell) < 5_000
    heading = heading_in(cell.replace("\n", " = "), lexicon) if is_short else None
    return bool(heading and heading.entered_by and not heading.names)


def _is_successor(text: str) -> bool:
    named = text[0].isalnum() and state_name(text) is not None
    return named or bool(re.match(r"(?i)(?:acc|reduce)\w*(?: \w+)?$", text))


def _beside(items: list[str], texts: list[str], joint: str, number: int | None) -> list[str]:
    """Each item with its line of a column that runs beside the items."""
    if len(texts) == 1 and joint != "\t":
        texts = texts * len(items)
    if len(texts) != len(items):
        with at(line=number):
            raise InputError(
                f"It cannot be told which item {excerpt(texts[0] if texts else '')} belongs to. "
                "Give each item its own row, or write it after its item."
            )
    return [item + joint + text for item, text in zip(items, texts, strict=True)]


def _json_lines(data: dict[str, Any] | list[Any], lexicon: Lexicon) -> Iterator[Line]:
    """`{"states": {NAME: {"items": [...], "goto": {SYMBOL: NAME}}}}`, or less of that."""
    states = data.get("states", data) if isinstance(data, dict) else data
    for name, state in labelled_objects(states, "states"):
        yield Line(None, name, "state")
        with at(row=excerpt(name)):
            for key, value in (state if isinstance(state, dict) else {"items": state}).items():
                if key in ("items", "kernel", "closure"):
                    yield from (Line(None, t) for t in json_text(value, lexicon).split("\n"))
                elif key in ("goto", "transitions") and isinstance(value, dict):
                    for symbol, target in value.items():
                        yield Line(None, f"{symbol}: {json_text(target, lexicon)}", "moves")
                else:
                    raise InputError(
                        f"In the JSON, a state has the list items and the object goto, not this "
                        f"{excerpt(key)}."
                    )
