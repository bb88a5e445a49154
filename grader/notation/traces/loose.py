"""Cuts the lines of a trace into cells when no table holds them."""

import re
from collections.abc import Sequence

from grader.engine.grammar import END
from grader.notation.grids import Grid
from grader.notation.lexicon import Lexicon
from grader.notation.traces.columns import is_action
from grader.notation.traces.stacks import dot_of
from grader.notation.traces.words import VERB, role_of

_LABEL = re.compile(r"\s*(?:(?:step )?\d{1,5}[.):]|\(\d{1,5}\)|(?P<bare>\d{1,5}))\s+", re.I)
_CONFIGURATION = re.compile(r"(?:⊢|\|-)?\s*\((?P<stack>[^,]*),(?P<input>[^,]*[$#])\s*\)")


def _unlabelled(texts: list[str]) -> list[str]:
    labels = [_LABEL.match(text) for text in texts]
    if not all(labels):
        return texts
    bare = [label["bare"] for label in labels if label and label["bare"]]
    if bare and (len(set(bare)) < len(texts) or bare == ["0"]):
        return texts  # The start state of an LR parser.
    return [text[label.end() :] for text, label in zip(texts, labels, strict=True) if label]


def _at_action(text: str) -> tuple[str, str]:
    words = list(re.finditer(r"\S+", text))
    for index, word in enumerate(words):
        if is_action(word[0]):
            start = words[index - 1] if index and word[0].startswith("->") else word
            return text[: start.start()].strip(), text[start.start() :]
    return text.strip(), ""


def _at_input(text: str, unread: Sequence[str], lexicon: Lexicon) -> tuple[str, str, int]:
    """The stack, the input, and how many tokens it has: at most those that were `unread`."""
    if found := _CONFIGURATION.fullmatch(text):
        return found["stack"], found["input"], len(unread)
    gaps = [gap.start() for gap in re.finditer(r"(?<=\S)\s|^", text)]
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
    if lines and all(map(role_of, lines[0][1].split())) and len(lines) > 1:
        lines = lines[1:] if not VERB.fullmatch(lines[0][1].strip()) else lines
    parts = [_at_action(text) for text in _unlabelled([text for _, text in lines])]
    if len(parts) == 1 and not parts[0][0]:
        # Actions alone, all on one line.
        marks = "".join(mark for mark in ",;" if mark not in lexicon.keep)
        pieces = re.split(rf"[{marks}\n]\s*(?!go)", parts[0][1], flags=re.I)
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
