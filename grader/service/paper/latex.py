"""An exam as one LaTeX file for A4 paper. Every text passes through `latex_text`."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from grader.engine.grammar import EPSILON, Grammar
from grader.notation.document import Block, Heading, Lines, Paragraph, Table
from grader.notation.latex import PREAMBLE, latex_text
from grader.service.paper.sheets import Blank, Exam, PaperQuestion

_OPENING = r"""\usepackage{fancyhdr}
\geometry{a4paper,hmargin=18mm,top=25mm,bottom=20mm,headheight=14pt}
\pagestyle{fancy}
\fancyhf{}
\fancyhead[R]{\small Page \thepage}
\setlength{\parindent}{0pt}
\setlength{\parskip}{5pt}
\setlength{\tabcolsep}{3pt}
\setlength{\LTpre}{4pt}
\setlength{\LTpost}{4pt}
\raggedright
\raggedbottom
% Starts a new page unless this much is left of the current one.
\newcommand{\room}[1]{\par\penalty0\ifdim\dimexpr\pagegoal-\pagetotal\relax<#1\newpage\fi}
% Printed on both sides, no two worksheets share a leaf.
\newcommand{\newleaf}{\clearpage\ifodd\value{page}\else\null\clearpage\fi\setcounter{page}{1}}
\begin{document}"""

# In points.
_TEXT_WIDTH = 494
_COLUMN_PADDING = 6.5
_LINE = 18
_TALLEST_UNBROKEN = 480
# Each size of type with the width of an ordinary character in it.
_SIZES = (("normalsize", 5.6), ("footnotesize", 4.7), ("scriptsize", 4.1), ("tiny", 3.4))
_WRAP_AT = 45


def _text(text: str) -> str:
    """The fonts have é, but no accent on its own."""
    return latex_text(unicodedata.normalize("NFC", text))


def _symbols(grammar: Grammar, symbols: Iterable[str]) -> str:
    spelled = [
        rf"\{'textit' if grammar.is_nonterminal(symbol) else 'textbf'}{{{_text(symbol)}}}"
        for symbol in symbols
    ]
    return " ".join(spelled) or _text(EPSILON)


def _grammar(grammar: Grammar) -> Iterator[str]:
    yield r"\begin{longtable}[l]{rr@{\ \(\to\)\ }>{\raggedright\arraybackslash}p{.7\linewidth}}"
    for rule in grammar.productions:
        prec = _text(f" %prec {rule.prec}") if rule.prec else ""
        left, right = _symbols(grammar, [rule.left]), _symbols(grammar, rule.right)
        yield rf"({rule.number}) & {left} & {right}{prec} \\"
    yield r"\end{longtable}"
    for level in grammar.precedence:
        yield rf"\texttt{{\%{level.associativity}}} {_symbols(grammar, level.symbols)}\par"


def _length(line: str) -> float:
    """In ordinary characters. Capitals, arrows and signs are wider."""
    return sum(1 if c.islower() or c.isdigit() or c in " ,()" else 1.4 for c in line)


def _fitted(table: Table, to_fill_in: bool) -> tuple[str, list[float]]:
    """The largest size of type in which the table fits the page, and its columns' widths."""
    lengths = [
        min(max(_length(line) for cell in column for line in cell.split("\n")), _WRAP_AT) + 1
        for column in zip(table.header, *table.rows, strict=True)
    ]
    room = max(_TEXT_WIDTH - _COLUMN_PADDING * len(lengths), len(lengths))
    size, character = next((s for s in _SIZES if s[1] * sum(lengths) <= room), _SIZES[-1])
    widths = [length * min(character, room / sum(lengths)) for length in lengths]
    if to_fill_in:
        spare = (room - sum(widths)) / (len(widths) - 1)
        widths[1:] = [width + spare for width in widths[1:]]
    return size, widths


def _table(table: Table, to_fill_in: bool = False) -> Iterator[str]:
    size, widths = _fitted(table, to_fill_in)
    columns = "|".join(rf">{{\raggedright\arraybackslash}}p{{{w:.1f}pt}}" for w in widths)

    def row(cells: Sequence[str]) -> str:
        texts = (r"\newline ".join(map(_text, cell.split("\n"))) for cell in cells)
        return " & ".join(texts) + r" \\ \hline"

    yield rf"{{\{size}\renewcommand{{\arraystretch}}{{{1.5 if to_fill_in else 1.1}}}"
    yield rf"\begin{{longtable}}[l]{{|{columns}|}}\hline"
    if table.groups:
        spare = len(table.header) - sum(span for _, span in table.groups)
        groups = [(title, span) for title, span in (("", spare), *table.groups) if span]
        cells = (rf"\multicolumn{{{span}}}{{|c|}}{{{_text(t)}}}" for t, span in groups)
        yield " & ".join(cells) + r" \\ \hline"
    yield row(table.header) + r" \endhead"
    yield from map(row, table.rows)
    yield r"\end{longtable}}"


def _block(block: Block) -> Iterator[str]:
    if isinstance(block, Heading):
        yield rf"\textit{{{_text(block.text)}}}\par\nopagebreak"
    elif isinstance(block, Paragraph):
        yield _text(block.text) + r"\par"
    elif isinstance(block, Lines):
        yield from (r"{\small\begin{alltt}", *map(_text, block.lines), r"\end{alltt}}")
    else:
        yield from _table(block)


def _blank(blank: Blank) -> Iterator[str]:
    if blank.title:
        yield from _block(Heading(blank.title))
    if blank.example:
        yield rf"{{\small {_text(blank.example)}\par}}"
    if blank.table:
        yield from _table(blank.table, to_fill_in=True)
    else:
        # A line at a time, so that the space can run on to the next page.
        yield from [r"\strut\par"] * blank.lines


def _question(number: int, question: PaperQuestion, key: bool) -> Iterator[str]:
    title = f"Question {number}. {question.title}" if question.title else f"Question {number}"
    if number > 1:
        yield r"\newpage"  # The grammar should be in view beside its first answers.
    yield rf"\section*{{{_text(title)}}}"
    yield from _grammar(question.grammar)
    yield rf"{{\small {_text(' '.join(question.grammar.conventions.describe()))}\par}}"
    for part in question.parts:
        rows = sum(len(b.table.rows) + 2 if b.table else b.lines for b in part.blanks)
        needed = 100 if key else min(_LINE * (rows + 4), _TALLEST_UNBROKEN)
        heading = _text(f"({part.label}) {part.title}")
        points = rf"\normalfont\small Points: {part.points:g}"
        yield rf"\room{{{needed}pt}}\subsection*{{{heading}\hfill{{{points}}}}}"
        yield _text(part.task) + r"\par"
        for lines in map(_block, part.key) if key else map(_blank, part.blanks):
            yield from lines


def _sheet(exam: Exam, number: int, key: bool) -> Iterator[str]:
    name = f"{'Key to worksheet' if key else 'Worksheet'} {number}, series {exam.series}"
    yield r"\newleaf"
    yield rf"\fancyhead[L]{{\small {_text(name)}}}"
    yield rf"{{\Large\bfseries {_text(exam.title)}\par}}"
    if not key:
        yield r"\bigskip Name \hrulefill\hrulefill\quad Student number \hrulefill\null\par"
        yield from (_text(line) + r"\par" for line in exam.instructions.splitlines())
    for position, question in enumerate(exam.worksheets[number - 1], 1):
        yield from _question(position, question, key)


def write_latex(exam: Exam, *, keys: bool) -> str:
    """All the worksheets, or all their keys."""
    numbers = range(1, len(exam.worksheets) + 1)
    sheets = (line for number in numbers for line in _sheet(exam, number, keys))
    return "\n".join((*PREAMBLE, _OPENING, *sheets, r"\end{document}", ""))
