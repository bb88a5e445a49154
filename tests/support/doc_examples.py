"""Finds the examples on a docs page. The info string of a fenced block says what it is.

| info string | the block |
| --- | --- |
| `grammar` | is the grammar of the answers below it |
| `grammar same` | must read as that grammar too |
| `grammar refused=WORDS` | must be refused with those words |
| `answer KIND [OPTION=VALUE ...]` | must be correct |
| `answers KIND [OPTION=VALUE ...]` | holds several such answers, with blank lines between them |

An answer may also say `score=0.75`, `mistake=NAME`, `warns=WORDS` or `refused=WORDS`, quoted as in
a shell.

A table under `<!-- swaps -->` lists spellings. In each row the first code span is text of the
latest example, and each other span, put in its place, must give the same result.
"""

import re
import shlex
from dataclasses import dataclass, field, replace

_BLOCK = re.compile(
    r"^(?P<fence>```+)(?P<info>[^\n]*)\n(?P<text>.*?)^(?P=fence)$"
    r"|^<!-- swaps -->\n+(?P<table>(?:\|[^\n]*\n)+)",
    re.M | re.S,
)
_SPAN = re.compile(r"(`+) ?(.+?) ?\1(?!`)")
_EXPECTATIONS = ("score", "mistake", "warns", "refused")


@dataclass(frozen=True)
class Example:
    line: int
    grammar: str
    text: str
    kind: str | None = None  # None where the text is a grammar.
    options: dict = field(default_factory=dict)
    expect: dict = field(default_factory=dict)


def _swapped(example, table, line):
    for offset, row in enumerate(table.splitlines()[2:], 3):
        old, *others = (span[2].replace("\\|", "|") for span in _SPAN.finditer(row))
        assert others and old in example.text, f"Line {line + offset}: {old} is not in the example"
        for new in others:
            yield replace(example, line=line + offset, text=example.text.replace(old, new))


def examples_in(page):
    grammar, found, latest = "", [], None
    for block in _BLOCK.finditer(page):
        line = page.count("\n", 0, block.start()) + 1
        if block["table"]:
            found += _swapped(latest, block["table"], line)
            continue
        sort, *words = shlex.split(block["info"]) or [""]
        if sort not in ("grammar", "answer", "answers"):
            continue
        options = dict(word.split("=", 1) for word in words if "=" in word)
        expect = {name: options.pop(name) for name in _EXPECTATIONS if name in options}
        if sort == "grammar" and not words:
            grammar = block["text"]
        kind = None if sort == "grammar" else words[0]
        for text in block["text"].split("\n\n") if sort == "answers" else [block["text"]]:
            latest = Example(line, grammar, text, kind, options, expect)
            found.append(latest)
    return found
