"""From LaTeX, HTML, Markdown and a word processor's characters to plain text.

Characters that must survive the steps (escaped ones, and the grammar's own symbols) are swapped
for private-use stand-ins first, and swapped back last.
"""

import functools
import html
import re
import unicodedata
from collections.abc import Collection, Iterable

from grader.engine import limits
from grader.engine.errors import LimitError
from grader.engine.grammar import END, Grammar, analysis
from grader.notation import spellings
from grader.notation.answers import Source
from grader.notation.decoding import decode

MAX_LINES = 10 * limits.MAX_ROWS

_ESCAPED = 0xF0000  # Plus the code of an ASCII character.
_KEPT = 0xF0100  # Plus the index of a symbol.
_UNESCAPE = {_ESCAPED + code: chr(code) for code in range(128)}
_CHARACTERS = str.maketrans(spellings.CHARACTERS)
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def any_of(texts: Iterable[str]) -> str:
    """A pattern for any of the texts, preferring the longest."""
    return "|".join(map(re.escape, sorted(texts, key=lambda text: (-len(text), text))))


_MARKED = re.compile(r"[^\t\n -~•ε]|[\\<&`^~]|\*\S+\*|\*\*|__|_\{|\$.*\$|-->|::=")
_ARROW = re.compile(any_of(spellings.ARROWS))
_CODE = re.compile(r"(?<![\w`])(`{1,3})(?!`)([^\n]{1,2000}?)(?<!`)\1(?!`)")
_BOLD = re.compile(r"(?<![\w*)])(\*\*\*?|__)(?=\S)([^\n]{1,500}?)(?<=\S)\1(?![\w*])")
_ITALIC = re.compile(r"(?<![\w*)(])\*(?=[^\s*)])([^\n*]{1,500})(?<=[^\s(])\*(?![\w*])")
_ESCAPE = re.compile(r"\\\\|\\([$&%#_{}*|<>`~^+.=/'\"-])")
_SET_MINUS = re.compile(r"(?<=[)}]) ?\\ ?(?=\{[^\\{}]{1,10}\})")  # As in FIRST(A) \ {ε}.
# One dollar alone between \{ and \} is an end marker whose backslash was forgotten.
_DOLLAR_IN_SET = re.compile(r"(\\\{[^{}$\n]{0,300})(?<!\\)\$([^{}$\n]{0,300}\\\})")
_BRACKET_ESCAPE = re.compile(r"\\([][()!])")
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z]{2,20});")
_TAG = re.compile(r"<(/?)([a-zA-Z][a-zA-Z0-9]{0,9})(?: [a-z-]+=[^<>\n]{0,300})? ?/?>")
_MATH = re.compile(r"(?<![^\W_])(\$\$?)([^$\n]{1,5000})\1")
_MATH_BRACKETS = re.compile(r"\\\(([^\n]{1,2000}?)\\\)|\\\[([^\n]{1,2000}?)\\\]")
_COMMAND = re.compile(r"\\([A-Za-z]+)(\{\})?")
_ENVIRONMENT = re.compile(
    r"\\begin\{(?:array|alignat\*?|tabular)\}(?:\[\w\])?\{(?:[^{}]|\{[^{}]*\}){0,200}\}"
    r"|\\(?:begin|end)\{[A-Za-z]+\*?\}"
)
_SETTING = re.compile(
    rf"\\(?:{any_of(spellings.LATEX_SETTINGS)})\*?(?:\[[^][]{{0,80}}\])?\{{[^{{}}]*\}}"
)
_STYLE = re.compile(
    rf"\\(?:{any_of(spellings.LATEX_STYLES)}|textcolor\{{\w*\}})\*?(?:\[\w\])? ?\{{([^{{}}]*)\}}"
    r"|\{\\(?:bf|it|tt|rm|sf|bfseries|color\{\w*\})(?![A-Za-z]) ?([^{}]*)\}"
    r"|\{(\\(?!(?:var)?epsilon|lambda|bot|emptyset)[A-Za-z]+)\}"
    r"|(?<=[_^])\{([^{}]*)\}"
)
_ALIGNMENT = re.compile(r"(?m)&(?= {0,9}(?:[→⇒=|:]|->|$))|(?<=[→⇒=|:>]) {0,9}&|^ {0,40}&+")


def plain(text: str, keep: Collection[str] = ()) -> str:
    """The text without markup, with `->`, `=>`, `•`, `ε`, `'` and `_3` for their many spellings.

    `keep` is the grammar's symbols, which stay as they are. With `$` among them, dollars are
    taken for LaTeX's only around a command. A line break in the markup becomes `\\n`.
    """
    if not _MARKED.search(text):
        return text
    symbols = keep if isinstance(keep, frozenset) else frozenset(keep)
    fragile, stand_ins, restore = _protection(symbols)

    def protect(text: str) -> str:
        return fragile.sub(lambda match: stand_ins[match[0]], text) if fragile else text

    text = protect(text)
    if "`" not in symbols:
        text = _CODE.sub(lambda match: _code(match[2]), text)
    if "\\" not in symbols:
        text = _SET_MINUS.sub(" ∖ ", text)
    text = _DOLLAR_IN_SET.sub(r"\1\\$\2", text)
    text = _ESCAPE.sub(lambda match: _escaped(match[1]) if match[1] else match[0], text)
    text = _BOLD.sub(r"\2", text)
    if symbols and "*" not in symbols:
        text = _ITALIC.sub(r"\1", text)
    text = _without_html(text, symbols)
    text = protect(_without_latex(text, symbols))
    text = _ARROW.sub(spellings.ARROW, protect(_characters(text)))
    return text.translate(restore)


@functools.lru_cache(maxsize=64)
def _protection(
    symbols: frozenset[str],
) -> tuple[re.Pattern[str] | None, dict[str, str], dict[int, str]]:
    """A pattern for the symbols that a step would change, their stand-ins, and the way back."""
    fragile = sorted(
        symbol
        for symbol in symbols
        if _ARROW.search(symbol)
        or _characters(symbol) != symbol
        or (len(symbol) > 1 and re.search(r"\\.|<\w+>|&|__|_\{|\$.*\$", symbol))
    )
    stand_ins = {symbol: chr(_KEPT + index) for index, symbol in enumerate(fragile)}
    restore = _UNESCAPE | {ord(stand_in): symbol for symbol, stand_in in stand_ins.items()}
    return re.compile(any_of(fragile)) if fragile else None, stand_ins, restore


def _escaped(text: str) -> str:
    return "".join(chr(_ESCAPED + ord(c)) if c in "$&_{}*<`~^\\" else c for c in text)


def _code(text: str) -> str:
    """What stands between backticks is literal, but for the bar that a table makes one escape."""
    if _COMMAND.search(text):
        return text
    if text.startswith(" ") and text.endswith(" "):
        text = text[1:-1]
    return re.sub(r"[$*\\&<]", lambda match: _escaped(match[0]), text.replace("\\|", "|"))


def _without_html(text: str, symbols: frozenset[str]) -> str:
    closed = {match[2].lower() for match in _TAG.finditer(text) if match[1]}

    def tag(match: re.Match[str]) -> str:
        name = match[2].lower()
        if name == "br" and "br" not in symbols:
            return "\n"
        # Without its closing tag, <b> is a nonterminal in BNF.
        if name not in closed:
            return match[0]
        if name == "sub":
            return "" if match[1] else "_"
        if name in spellings.HTML_BLOCKS:
            return "\n" if match[1] and match.end() < len(text) else ""
        return "" if name in spellings.HTML_STYLES else match[0]

    return _ENTITY.sub(lambda match: _escaped(html.unescape(match[0])), _TAG.sub(tag, text))


def _is_math(match: re.Match[str], symbols: frozenset[str]) -> bool:
    """Whether two dollars enclose mathematics, and are not two end markers."""
    body = match[2]
    if (len(body) > 1 and body[0] in "]},/;" and body[1] != "\\") or body.startswith((" }", " ]")):
        return False
    if re.search(r"\\[A-Za-z]|[_^]\{|[\U000f0000-\U000f007f]", body):
        return body[0] != " " or not match.string[: match.start()].rstrip().endswith((",", "/"))
    if END in symbols:
        return False
    if match[1] == "$$":
        return True
    if body != body.strip() or "  " in body or "\t" in body:
        return False
    if match[0] == match.string.strip() or re.search("->|→|=|_", body):
        return True
    return len(body) == 1 or not re.search("[ ,;|]", body)


def _without_dollars(text: str, symbols: frozenset[str]) -> str:
    parts, done, position = [], 0, 0
    while match := _MATH.search(text, position):
        position = match.start() + 1
        if _is_math(match, symbols):
            body = re.sub(r"(?<=\S)~+(?=\S)", " ", match[2]) if "~" not in symbols else match[2]
            parts += [text[done : match.start()], _closed(body)]
            done = position = match.end()
    return "".join(parts) + text[done:]


def _without_latex(text: str, symbols: frozenset[str]) -> str:
    is_latex = "\\" in text and ("\\" not in symbols or bool(_COMMAND.search(text)))
    text = _without_dollars(text, symbols)
    if is_latex:
        text = re.sub(r"\\\\(?:\[[0-9.]+[a-z]{2}\])?", "\n", text)
        text = _ENVIRONMENT.sub("", _MATH_BRACKETS.sub(lambda m: _bracketed(m, symbols), text))
    for _ in range(8):  # Innermost first.
        text, count = _STYLE.subn(_argument, text)
        if not count:
            break
    if is_latex:
        text = _COMMAND.sub(_command, _SETTING.sub("", text))
        text = _BRACKET_ESCAPE.sub(r"\1", re.sub(r"\\[ ,;:]|\\$", " ", text))
    if "&" in text and ("&" not in symbols or is_latex):
        text = _ALIGNMENT.sub(" ", text) if is_latex or symbols else text
    return re.sub(r"(?<=\w)\^(?=['′’])", "", text)


def _bracketed(match: re.Match[str], symbols: frozenset[str]) -> str:
    """`\\(x\\)` is LaTeX's mathematics, or Markdown's escaped brackets."""
    body = match[1] or match[2]
    if "\\" not in body and match[0][1] in symbols and match[0] != match.string.strip():
        return match[0]
    return _closed(body)


def _closed(math: str) -> str:
    """Braces end the name of a last command, as the closing delimiter did."""
    return re.sub(r"(\\[A-Za-z]+)$", r"\1{}", math)


def _argument(match: re.Match[str]) -> str:
    argument = _COMMAND.sub(_command, next(group for group in match.groups() if group is not None))
    # A command just before would swallow the argument's letters.
    before = match.string[max(match.start() - 20, 0) : match.start()]
    return " " + argument if re.search(r"\\[A-Za-z]+$", before) else argument


def _command(match: re.Match[str]) -> str:
    name = match[1]
    if name in spellings.LATEX_LITERALS:
        return _escaped(spellings.LATEX_LITERALS[name])
    if name in spellings.LATEX_LAYOUT:
        return ""
    return spellings.LATEX_SIGNS.get(name, match[0])


def _characters(text: str) -> str:
    if text.isascii():
        return text
    text = re.sub("[₀-₉]+", lambda match: "_" + match[0].translate(_SUBSCRIPTS), text)
    # An equation editor's italic and bold letters.
    text = re.sub("[\U0001d400-\U0001d7ffℎ]", lambda m: unicodedata.normalize("NFKC", m[0]), text)
    return unicodedata.normalize("NFC", text).translate(_CHARACTERS)


@analysis
def symbols_of(grammar: Grammar) -> frozenset[str]:
    """The grammar's symbols, as `plain` takes them for `keep`."""
    return frozenset((*grammar.terminals, *grammar.alternatives))


_FENCE = re.compile(r"(?:```+|~~~+) ?[\w+-]*|\$\$|\\\[|\\\]|</?(?:pre|code|ul|ol|p|div)>")
_QUOTE = re.compile(r" {0,3}>(?: ?>)*(?: |$)")
_BULLET = re.compile(r"\s*([-*+•◦▪·]) +(?=\S)")
_HEADING = re.compile(r"#{2,6} +|# +(?=[^#]*$)(?=[^\W\d]{3}|I_?\d)")
_STATEMENT = re.compile(r"[\w>')] {0,9}(?:-+>|→|:|=|\\to|\\rightarrow)")


def lines_of(source: Source, grammar: Grammar, warnings: list[str]) -> list[tuple[int, str]]:
    """The plain lines that are not blank, each with its number in the source."""
    return plain_lines(decode(source, warnings), symbols_of(grammar))


def plain_lines(text: str, keep: Collection[str] = ()) -> list[tuple[int, str]]:
    """`lines_of` for text. Fences, quote marks, bullets and LaTeX comments go. Indents stay."""
    if text.count("\n") > MAX_LINES:
        raise LimitError(f"The text has more than {MAX_LINES:,} lines.")
    keep = frozenset(keep)
    preamble, begin, body = text.partition("\\begin{document}")
    if begin:
        text = "\n" * preamble.count("\n") + begin + body
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    if ">" not in keep or all(_QUOTE.match(line) for _, line in lines):
        lines = [(n, line[m.end() :] if (m := _QUOTE.match(line)) else line) for n, line in lines]
    is_latex = "\\begin{" in text
    found = []
    for number, line in lines:
        if _FENCE.fullmatch(line.strip()):
            continue
        if is_latex:
            line = re.sub(r"(?<!\\)%(?!left|right|nonassoc|prec|empty|start).*", "", line)
            line = re.sub(r"(?<!\\)&", " ", line)
        bullet = _BULLET.match(line)
        if bullet and (bullet[1] not in keep or _STATEMENT.search(line)):
            line = " " * bullet.end() + line[bullet.end() :]
        elif "#" not in keep and (heading := _HEADING.match(line)):
            line = line[heading.end() :]
        found += [(number, part.rstrip()) for part in plain(line, keep).split("\n") if part.strip()]
    return found
