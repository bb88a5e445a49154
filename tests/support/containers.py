"""Rows of plain cells as the files that people hand in. Nothing here uses the product's writers.

A cell may hold several lines. `groups` are (title, span) pairs above the first row.
"""

import csv
import html
import io
import json
import re
from functools import partial
from itertools import zip_longest


def _flat(rows, groups):
    titles = [cell for title, span in groups for cell in (title, *[""] * (span - 1))]
    return [titles, *rows] if groups else rows


def _widths(rows):
    return [
        max(len(t) for cell in cells for t in cell.split("\n")) for cells in zip(*rows, strict=True)
    ]


def delimited(rows, groups, random, separator):
    rows = _flat(rows, groups)
    if random.random() < 0.2:
        rows = [["My answer", *[""] * (len(rows[0]) - 1)], [], *rows]
    if random.random() < 0.2:
        place = random.randrange(1, len(rows[-1]))
        rows = [row and [*row[:place], "", *row[place:]] for row in rows]
    out = io.StringIO()
    quoting = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(out, delimiter=separator, lineterminator="\n", quoting=quoting).writerows(rows)
    return out.getvalue()


def markdown(rows, groups, random):
    def cell(text, style):
        text = re.sub(r"[|*]", r"\\\g<0>", text).replace("\n", random.choice(["<br>", " <br/> "]))
        return style.format(text) if text.isalnum() else text

    head, quote = random.choice(["{}", "**{}**", "`{}`"]), random.choice(["", "", "> "])
    header, *body = _flat(rows, groups)
    lines = [[cell(text, head) for text in header], [random.choice(["---", ":-:"])] * len(header)]
    lines += [[cell(text, "{}") for text in row] for row in body]
    outer = "| {} |" if groups or not header[0] or random.random() < 0.7 else "{}"
    return "\n".join(quote + outer.format(" | ".join(line)) for line in lines)


def aligned(rows, groups, random):
    align, gap = random.choice([str.ljust, str.rjust, str.center]), " " * random.randint(2, 4)
    rows = _flat(rows, groups)
    widths = _widths(rows)
    return "\n".join(gap.join(map(align, row, widths)).rstrip() for row in rows)


def drawn(rows, groups, random):
    bar, stroke, joint = random.choice(["│─┼", "|-+", "║═╬"])
    rows = [[c.replace("|", "\\|") if bar == "|" else c for c in r] for r in _flat(rows, groups)]
    widths = _widths(rows)
    rule = joint + joint.join(stroke * (width + 2) for width in widths) + joint
    lines = [rule]
    for row in rows:
        for cells in zip_longest(*(cell.split("\n") for cell in row), fillvalue=""):
            lines.append(f"{bar} {f' {bar} '.join(map(str.ljust, cells, widths))} {bar}")
        lines.append(rule)
    return "\n".join(lines)


def web_page(rows, groups, random):
    def cells(row, tag):
        texts = (html.escape(text).replace("\n", "<br>") for text in row)
        return "".join(f"<{tag}>{text or random.choice(['', '&nbsp;'])}</{tag}>" for text in texts)

    lines = [cells(rows[0][bool(groups) :], "th"), *(cells(row, "td") for row in rows[1:])]
    if groups:
        spans = "".join(f'<th colspan="{span}">{title}</th>' for title, span in groups[1:])
        lines.insert(0, f"<th rowspan=2>{rows[0][0]}</th>{spans}")
    return '<table border="1">\n' + "\n".join(f"<tr>{line}</tr>" for line in lines) + "\n</table>"


_COMMANDS = {
    "->": r"\to ",
    "→": r"\rightarrow ",
    "•": r"\cdot ",
    "ε": r"\varepsilon ",
    "|": r"\mid ",
}


def tabular(rows, groups, random):
    def math(text):
        text = re.sub(r"[$#%&{}]", r"\\\g<0>", text.replace("-->", "->"))
        text = re.sub("->|[→•ε|]", lambda found: _COMMANDS[found[0]], text)
        return f"${text.strip()}$" if "\\" in text or "_" in text else text

    def cell(text):
        lines = [math(line) for line in text.split("\n")]
        return lines[0] if len(lines) == 1 else r"\makecell{" + r" \\ ".join(lines) + "}"

    lines = [" & ".join(map(cell, row)) for row in rows]
    if groups:
        lines.insert(0, " & ".join(rf"\multicolumn{{{n}}}{{c|}}{{{t}}}" for t, n in groups))
    end = random.choice([" \\\\\n", " \\\\ \\hline\n"])
    columns = "c|" * len(rows[0])
    return f"\\begin{{tabular}}{{|{columns}}}\n\\hline\n{end.join(lines)}{end}\\end{{tabular}}"


def _is_number(text):
    return text.isdigit() and text == str(int(text))


def xlsx(rows, groups, random):
    from openpyxl import Workbook

    book, out = Workbook(), io.BytesIO()
    top, left = random.randint(1, 3), random.randint(1, 2)
    for y, row in enumerate(_flat(rows, groups), top):
        for x, text in enumerate(row, left):
            cell = book.active.cell(y, x, int(text) if _is_number(text) else text or None)
            cell.data_type = "s" if text.startswith("=") else cell.data_type
    for _, span in groups:
        book.active.merge_cells(None, top, left, top, left + span - 1)
        left += span
    book.save(out)
    return out.getvalue()


def ods(rows, groups, random):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow
    from odf.text import P

    book, sheet, out = OpenDocumentSpreadsheet(), Table(name="Sheet1"), io.BytesIO()
    for texts in _flat(rows, groups):
        sheet.addElement(row := TableRow())
        for text in texts:
            kind = {"valuetype": "float", "value": text} if _is_number(text) else {}
            row.addElement(cell := TableCell(**(kind or {"valuetype": "string"} if text else {})))
            for line in text.splitlines():
                cell.addElement(P(text=line))
    book.spreadsheet.addElement(sheet)
    book.write(out)
    return out.getvalue()


def form(rows, groups, random):
    return json.dumps({"form": {"": rows}})


TEXTS = {
    "csv": partial(delimited, separator=","),
    "semicolons": partial(delimited, separator=";"),
    "tsv": partial(delimited, separator="\t"),
    "markdown": markdown,
    "aligned": aligned,
    "drawn": drawn,
    "html": web_page,
    "latex": tabular,
}
CONTAINERS = {**TEXTS, "form": form, "xlsx": xlsx, "ods": ods}


def saved(text, random):
    """The text as some editor would save it."""
    if isinstance(text, bytes) or random.random() < 0.5:
        return text
    text = text.replace("\n", random.choice(["\n", "\r\n", "\r"]))
    return text.encode(random.choice(["utf-8", "utf-8-sig", "utf-16"]))
