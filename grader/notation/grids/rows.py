"""The labelled rows of a table whose columns are symbols, from any container."""

from collections.abc import Callable

from grader.engine.errors import InputError
from grader.notation.answers import Source
from grader.notation.decoding import decode
from grader.notation.grids import FENCE, Grid, read_grids
from grader.notation.grids.grouped import without_group_bars
from grader.notation.grids.headers import Row, symbol_rows
from grader.notation.grids.listed import STATEMENT_OPENING, json_rows, stated_rows
from grader.notation.grids.sheets import is_workbook
from grader.notation.lexicon import Lexicon, excerpt
from grader.notation.markup import plain_lines
from grader.notation.structured import form_section, read_json


def text_or_workbook(source: Source, warnings: list[str]) -> Source:
    """The source decoded, and taken out of a code fence or of a form that holds it as text."""
    if is_workbook(source):
        return source
    text = decode(source, warnings)
    if text.count("```") == 2:
        text = FENCE.sub("", text)
    value = form_section(text)
    return decode(value, warnings) if isinstance(value, str) else text


def _named_cells(text: str, lexicon: Lexicon) -> list[Row] | None:
    data = read_json(text)
    if data is None:
        if not STATEMENT_OPENING.search(text):
            return None
        return stated_rows(plain_lines(text, lexicon.keep), lexicon)
    in_rows = "form" in data if isinstance(data, dict) else all(isinstance(r, list) for r in data)
    return None if in_rows else json_rows(data, lexicon)


def table_rows(
    source: Source,
    lexicon: Lexicon,
    is_label: Callable[[str], bool],
    *,
    terminals_only: bool = False,
) -> list[Row]:
    """The rows of what `text_or_workbook` returns. A blank has none."""
    if isinstance(source, str):
        if not source.strip():
            return []
        if (named := _named_cells(source, lexicon)) is not None:
            return named
        source = without_group_bars(source, lexicon.grammar) or source
    grids = read_grids(source, lexicon.grammar, lexicon.warnings)
    rows = symbol_rows(grids, lexicon, is_label, terminals_only=terminals_only)
    if rows is None and len(grids) == 1 and all(map(is_label, grids[0].rows[0][1:])):
        # The states are across the top.
        turned = [list(column) for column in zip(*grids[0].rows, strict=True)]
        grid = Grid(turned, grids[0].lines[:1] * len(turned))
        rows = symbol_rows([grid], lexicon, is_label, terminals_only=terminals_only)
    if rows is not None:
        return rows
    if not grids and (isinstance(source, bytes) or read_json(source) is not None):
        return []
    grammar = lexicon.grammar
    symbols = (*grammar.lookaheads, *(() if terminals_only else grammar.nonterminals))
    if isinstance(source, str):
        line = source.count("\n", 0, len(source) - len(source.lstrip())) + 1
    else:
        line = grids[0].lines[0] or 1
    raise InputError(
        f"Line {line}: no header row was found from here on. Head the columns with the symbols "
        f"{excerpt(' '.join(symbols), 120)} and write one row a line, with a tab, a comma or | "
        "between the cells.",
        line=line,
    )
