"""LaTeX tables: tabular, array, longtable and their relatives."""

import re
from collections.abc import Iterator

from grader.engine.errors import InputError
from grader.notation.grids.grid import Grid, Layout, blanked, check_size, lines_outside
from grader.notation.latex import restore_code_points

_NAMES = r"tabular[*xy]?|longtable\*?|array|tabu|(?:long)?tblr|NiceTabular|[pbv]?matrix"
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_OPTION = r"(?:\[[^\[\]\n]*\])?"
_BEGIN = re.compile(rf"\\begin\{{({_NAMES})\}}")
_ARGUMENT = re.compile(rf"\s*{_OPTION}\s*{_BRACED}")
_BARE_ROW = re.compile(r"&[^&\n]*\\\\\s*(?:\\hline\s*)?$", re.MULTILINE)
_COMMENT = re.compile(r"(\\.)|%.*")
_FURNITURE = re.compile(
    r"\\(?:hline|hdashline|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head|end(?:last)?foot"
    rf"|centering|arraybackslash|noindent|small|footnotesize|scriptsize|tiny)\b(?:\[[\d.]+\w\w\])?"
    rf"|\\(?:cline|hhline|cmidrule(?:\(\w*\))?|(?:row|cell)color{_OPTION}|label|noalign|vspace\*?)"
    rf"{_BRACED}"
)
_SURROUNDINGS = re.compile(
    r"\A.*?\\begin\{document\}|\\(?:begin|end)\{(?:document|table\*?|center|equation\*?|figure"
    rf"|alltt|landscape)\}}{_OPTION}|\\(?:renewcommand|setlength)(?:{_BRACED}|\\\w+){_BRACED}"
    rf"|\\resizebox{_BRACED}{_BRACED}\{{|\$\$|\\\[|\\\]|^[ \t]*[$}}][ \t]*$",
    re.DOTALL | re.MULTILINE,
)
_HEADING = re.compile(rf"\\(?:caption|(?:sub)*section\*?|paragraph)({_BRACED})")
_TOKEN = re.compile(
    r"\\\\\*?(?:\[-?[\d.]+\w\w\])?|\\tabularnewline\b|\\(?:begin|end)\{[^{}]*\}|\\.|[{}&]"
)
_MULTICOLUMN = re.compile(rf"\\multicolumn\s*\{{(\d{{1,9}})\}}\s*{_BRACED}\s*\{{(.*)\}}", re.DOTALL)
_BOX = re.compile(
    rf"(?:\\multirow{_OPTION}\{{-?\d+\}}(?:\*|{_BRACED}){_OPTION}|\\parbox{_OPTION}{_BRACED}"
    rf"|\\(?:makecell|shortstack|thead|substack){_OPTION})\s*\{{(.*)\}}"
    rf"|\\begin\{{(?:{_NAMES})\}}{_OPTION}{_BRACED}(.*)\\end\{{[^{{}}]*\}}",
    re.DOTALL,
)
_CORNER = re.compile(rf"\\(?:diagbox|backslashbox){_OPTION}({_BRACED}){_BRACED}")
# Here, unlike elsewhere, dollars around a whole line cannot be two end markers.
_MATH = re.compile(r"^ ?\$((?:[^$\\\n~]|\\.)+)\$ ?$", re.MULTILINE)
_BREAK = re.compile(r"\\\\|\\(?:newline|linebreak|par)\b")


def is_tabular(text: str) -> bool:
    return "\\" in text and bool(_BEGIN.search(text) or _is_bare(text))


def _is_bare(text: str) -> bool:
    """Rows copied without their environment. In `align`, & only lines things up."""
    rows = [line for line in text.split("\n", 50)[:50] if _BARE_ROW.search(line)]
    return "\\begin" not in text and len(rows) > 1 and all(row.count("&") > 1 for row in rows)


def _cells(source: str) -> list[str]:
    """One cell, or as many as it spans."""
    text = " ".join(source.split())
    if "\\" not in text:
        return [_MATH.sub(r"\1", text)]
    span = 1
    if found := _MULTICOLUMN.fullmatch(text):
        span, text = int(found[1]), found[2].strip()
        check_size(1, span)
    for _ in range(2):
        if found := _BOX.fullmatch(text):
            text = (found[1] or found[2] or "").strip()
    if found := _CORNER.fullmatch(text):
        text = found[1][1:-1]
    return [restore_code_points(_MATH.sub(r"\1", _BREAK.sub("\n", text)))] * span


def _pieces(text: str, start: int) -> Iterator[tuple[str, str, int]]:
    """Each cell's source, the token that ends it, and where that token ends."""
    depth = 0
    for token in _TOKEN.finditer(text, start):
        mark = token[0]
        closes = mark.startswith(r"\end{")
        if depth == 0 and (closes or mark == "&" or mark.startswith((r"\\", r"\tabularn"))):
            yield text[start : token.start()], mark, token.end()
            start = token.end()
            if closes:
                return
        elif mark == "{" or mark.startswith(r"\begin{"):
            depth += 1
        elif closes or mark == "}":
            depth = max(depth - 1, 0)
    if depth:
        line = text.count("\n", 0, start) + 1
        raise InputError(
            f"Line {line}: a {{ in this LaTeX table is never closed. Close it, or write \\{{ for "
            "the character.",
            line=line,
        )
    yield text[start:], r"\end{}", len(text)


def _table(text: str, start: int, line: int) -> tuple[Grid, int]:
    """The table whose first row starts there, and where it ends."""
    grid = Grid()
    row: list[str] = []
    first_line = None
    for source, mark, end in _pieces(text, start):
        if first_line is None:
            first_line = line + source[: len(source) - len(source.lstrip())].count("\n")
        line += source.count("\n")
        row += _cells(source)
        check_size(len(grid.rows), len(row))
        if mark != "&":
            grid.add(row, first_line)
            row, first_line = [], None
        start = end
    return grid, start


def read_tabular(text: str, symbols: frozenset[str]) -> Layout:
    # Where % is a terminal, a bare one inside a row is far more likely to be it than a comment.
    text = "\n".join(
        line if "%" in symbols and "&" in line else _COMMENT.sub(r"\1", line)
        for line in text.split("\n")
    )
    text = _FURNITURE.sub(blanked, text)
    if not _BEGIN.search(text):
        return Layout([_table(text, 0, 1)[0]], [])
    grids = []
    outside = []
    read, line = 0, 1
    while begin := _BEGIN.search(text, read):
        start = begin.end()
        name = begin[1]
        widths = name in ("tabular*", "tabularx", "tabulary")
        for _ in range(0 if name.endswith("matrix") else 1 + widths):
            if argument := _ARGUMENT.match(text, start):
                start = argument.end()
        grid, end = _table(text, start, line + text.count("\n", read, start))
        grids.append(grid)
        outside += [text[read : begin.start()], "\n" * text.count("\n", begin.start(), end)]
        read, line = end, line + text.count("\n", read, end)
    rest = _SURROUNDINGS.sub(blanked, "".join(outside) + text[read:])
    return Layout(grids, lines_outside(_HEADING.sub(lambda found: found[1][1:-1], rest)))
