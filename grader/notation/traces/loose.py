"""Cuts the lines of a trace into cells when no table holds them."""

import re
from collections.abc import Sequence

from grader.engine.grammar import END
from grader.engine.parsers.base import MAX_INPUT
from grader.notation.grids import Grid
from grader.notation.grids.ruled import is_rule
from grader.notation.lexicon import Lexicon
from grader.notation.traces.columns import header_of, is_action
from grader.notation.traces.stacks import dot_of, is_symbols
from grader.notation.traces.words import VERB, role_of

_LABEL = re.compile(r"\s*(?:(?:step )?\d{1,5}[.):]|\(\d{1,5}\)|(?P<bare>\d{1,5}))\s+", re.I)
_PHRASE = re.compile(r"\S+(?: \S+)*")
_NEXT_MOVE = r"(?:[sr]\d+|shift|reduce|acc|accept|error)(?:[\s,;]|$)"
_MOST_COLUMNS = 7
_CONFIGURATION = re.compile(r"(?:⊢|\|-)?\s*\((?P<stack>[^,]*),(?P<input>[^,]*[$#])\s*\)")


def _unlabelled(texts: list[str]) -> list[str]:
    labels = [_LABEL.match(text) for text in texts]
    if not all(labels):
        return texts
    bare = [label["bare"] for label in labels if label and label["bare"]]
    if bare and (len(set(bare)) < len(texts) or bare == ["0"]):
        return texts  # The start state of an LR parser.
    return [text[label.end() :] for text, label in zip(texts, labels, strict=True) if label]


def is_spaced(lines: Sequence[tuple[int, str]], lexicon: Lexicon) -> bool:
    """Whether the text opens as a trace does, and nothing but spaces parts its cells."""
    if not lines or re.search(r"[\t│┃║]|<t[a-z]", lines[0][1]):
        return False
    first = lines[0][1].strip()
    if all(text.count("|") == 1 for _, text in lines) and not role_of(first):
        return "|" not in lexicon.keep  # The bar is the dot between the stack and the input.
    # A comma that is a terminal parts no cells where wide gaps do.
    marks = [mark for mark in ",;|" if mark not in lexicon.keep or "  " not in first]
    if not _CONFIGURATION.match(first) and any(
        all(m in text for _, text in lines[:3]) for m in marks
    ):
        return False
    if not all(map(role_of, _PHRASE.findall(first)[:2])):
        return first[0] != "|" and bool(re.search(r"(?:^|\s)[$#]|[$#](?:$|[\s)])|->", first))
    grid = _lined_up(lines)
    return bool(grid and header_of(grid, lexicon) == 0)


def _placed(text: str, model: Sequence[re.Match[str]]) -> list[str] | None:
    """The cells of a row that has fewer phrases than the model, if they line up with it."""
    # A full cell may come within one space of the next.
    for start in (phrase.start() for phrase in model[1:]):
        if text[start - 1 : start] == " ":
            text = f"{text[: start - 1]}\n{text[start:]}"
    cells = [""] * len(model)
    for found in _PHRASE.finditer(text):
        offsets = [min(abs(found.start() - p.start()), abs(found.end() - p.end())) for p in model]
        column = offsets.index(min(offsets))
        if min(offsets) > 1 or cells[column]:
            return None
        cells[column] = found[0]
    return cells


def _lined_up(lines: Sequence[tuple[int, str]]) -> Grid | None:
    """The cells between wide gaps, if they make columns."""
    lines = [(number, text.expandtabs()) for number, text in lines if not is_rule(text)]
    phrases = [list(_PHRASE.finditer(text)) for _, text in lines]
    width = max(map(len, phrases), default=0)
    full = [row for row in phrases if len(row) == width]
    if not 1 < width <= _MOST_COLUMNS or 2 * len(full) < len(phrases):
        return None
    grid = Grid()
    for (number, text), row in zip(lines, phrases, strict=True):
        cells = [found[0] for found in row] if len(row) == width else _placed(text, full[-1])
        if cells is None:
            return None
        grid.add(cells, number)
    return grid


def _at_action(text: str, lexicon: Lexicon) -> tuple[str, str]:
    words = list(re.finditer(r"\S+", text))
    # A terminal may be called read, and a and c may run together as acc.
    verbs = (n for n, word in enumerate(words) if is_action(word[0]))
    first = next(
        (
            n
            for n in verbs
            if not is_symbols(words[n][0], lexicon)
            or (n + 1 == len(words) and words[n][0].isalpha())
        ),
        len(words),
    )
    if first < len(words) and words[first][0].startswith("->"):
        first = max(first - 1, 0)
    # What stands after the input's end marker and is no symbol is part of the action.
    ends = [n for n, word in enumerate(words[:first]) if n and lexicon.find(word[0][-1]) == END]
    if ends and not is_symbols(text[words[ends[-1]].end() : words[first - 1].end()], lexicon):
        first = ends[-1] + 1
    cut = words[first].start() if first < len(words) else len(text)
    return text[:cut].strip(), text[cut:]


def _at_input(text: str, unread: Sequence[str], lexicon: Lexicon) -> tuple[str, str, int]:
    """The stack, the input, and how many tokens it has: at most those that were `unread`."""
    if found := _CONFIGURATION.fullmatch(text):
        return found["stack"], found["input"], len(unread)
    gaps = [gap.start() for gap in re.finditer(r"(?<=\S)\s|^", text)][-MAX_INPUT - 3 :]
    endings = {"".join(unread[n:]): len(unread) - n for n in range(len(unread) + 1)}

    def length(gap: int) -> int | None:
        rest = "".join(text[gap:].split())
        return endings.get(rest[:-1] if lexicon.find(rest[-1:]) == END else rest)

    wide = [gap for gap in gaps if text[gap : gap + 2].isspace() or text[gap : gap + 1] == "\t"]
    marked = [gap for gap in gaps if gap > 1 and lexicon.find(text[gap - 1]) == END]
    fitting = [gap for gap in (*gaps, len(text)) if length(gap) is not None]
    if len(gaps) == 2 and lexicon.find(text[-1]) == END:
        fitting = gaps[1:]
    gap = next(iter((*wide[-1:], *marked[:1], *fitting)))
    count = length(gap)
    return text[:gap], text[gap:], len(unread) if count is None else count


def loose_grid(lines: Sequence[tuple[int, str]], tokens: Sequence[str], lexicon: Lexicon) -> Grid:
    """A line is a stack, an input and an action, any of which may be left out throughout."""
    # Of two columns with no headings, the first may hold both the stack and the input.
    lined_up = _lined_up(lines)
    if lined_up and (len(lined_up.rows[0]) > 2 or header_of(lined_up, lexicon) == 0):
        return lined_up
    if lines and all(map(role_of, lines[0][1].split())) and len(lines) > 1:
        lines = lines[1:] if not VERB.fullmatch(lines[0][1].strip()) else lines
    parts = [_at_action(text, lexicon) for text in _unlabelled([text for _, text in lines])]
    if len(parts) == 1 and not parts[0][0]:
        # Actions alone, all on one line.
        marks = "".join(mark for mark in ",;" if mark not in lexicon.keep)
        pieces = re.split(rf"[{marks}\n]\s*(?!go)|\s+(?={_NEXT_MOVE})", parts[0][1], flags=re.I)
        parts, lines = [("", piece) for piece in pieces], [lines[0]] * len(pieces)
    grid = Grid([["stack", "input", "action"]], [None])
    is_dotted = dot_of([configuration for configuration, _ in parts], lexicon)
    unread = tokens
    for (number, _), (configuration, action) in zip(lines, parts, strict=True):
        stack, rest = configuration, ""
        if configuration and not is_dotted:
            stack, rest, count = _at_input(configuration, unread, lexicon)
            verb = VERB.match(action)
            reads = (verb and verb.lastgroup in ("shift", "match")) or re.match(r"[sS]\d", action)
            unread = tokens[len(tokens) - count + bool(reads) :]
        grid.add([stack.strip(), rest.strip(), action], number)
    return grid
