"""HTML tables. Only their skeleton is read here: what is inside a cell is markup like any other."""

import re
from bisect import bisect_left

from grader.notation.grids.grid import Layout, Span, blanked, check_size, lines_outside, spread

HTML_TABLE = re.compile(r"<tr\b[^<>]*>\s*<t[dh]\b", re.IGNORECASE)
_UNSEEN = re.compile(
    r"<!--.*?(?:-->|\Z)|<(head|style)\b[^<>]*>.*?(?:</\1>|\Z)|<script\b[^<>]*>[^<]*</script>",
    re.IGNORECASE | re.DOTALL,
)
_SKELETON = re.compile(r"<(/?)(table|tr|td|th|thead|tbody|tfoot)(?=[\s>])([^<>]*)>", re.IGNORECASE)
_LINE_END = re.compile(r"</(?:p|div|li)>", re.IGNORECASE)
_WRAPPER = re.compile(
    r"</?(?:!doctype|html|body|meta|link|div|p|span|font|center|ul|li|h[1-6]|caption|col|colgroup"
    r"|figure|o:p)(?=[\s>/])[^<>]*>",
    re.IGNORECASE,
)


def _span(attributes: str, name: str) -> int:
    found = re.search(rf"""\b{name}\s*=\s*["']?(\d{{1,9}})""", attributes, re.IGNORECASE)
    return max(int(found[1]), 1) if found else 1


def _cell(inner: str, attributes: str) -> Span:
    text = " ".join(inner.split())
    if "<" in text:
        text = _WRAPPER.sub("", _LINE_END.sub("\n", text))
    if not attributes:
        return Span(text)
    return Span(text, _span(attributes, "colspan"), _span(attributes, "rowspan"))


def read_html(text: str) -> Layout:
    """Closing tags may be left out, as HTML allows."""
    text = _UNSEEN.sub(blanked, text)
    line_ends = [found.start() for found in re.finditer("\n", text)]
    tables: list[list[tuple[list[Span], int]]] = [[]]
    outside = []
    attributes = None  # Those of the open cell.
    read = 0
    for tag in _SKELETON.finditer(text + "</table>"):
        between = text[read : tag.start()]
        rows = tables[-1]
        if attributes is None:
            outside.append(_WRAPPER.sub(blanked, between))
        else:
            rows[-1][0].append(_cell(between, attributes))
            check_size(len(rows), len(rows[-1][0]))
            outside.append("\n" * between.count("\n"))
        outside.append(blanked(tag))
        name, opens = tag[2].lower(), not tag[1]
        attributes = tag[3] if opens and name in ("td", "th") else None
        if name == "table" and rows:
            tables.append([])
        elif opens and (name == "tr" or (attributes is not None and not rows)):
            rows.append(([], bisect_left(line_ends, tag.start()) + 1))
            check_size(len(rows), 1)
        read = tag.end()
    return Layout([spread(rows) for rows in tables if rows], lines_outside("".join(outside)))
