"""Reads a stack or an input that holds only symbols."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from grader.engine.errors import InputError
from grader.engine.grammar import END
from grader.notation.lexicon import Lexicon, excerpt
from grader.notation.relations import RELATION_SIGN, RELATION_SIGNS

Symbols = tuple[str, ...]
Link = tuple[str, str, str]

_DOTS = ("•", ".", "|", "↑", "▸", "►", "▷", "^")


def unpunctuated(text: str, lexicon: Lexicon) -> str:
    """Without the commas and brackets of a list, unless the grammar has such symbols."""
    for marks in (",", "[]"):
        if not any(mark in symbol for mark in marks for symbol in lexicon.keep):
            text = re.sub(f"[{re.escape(marks)}]", " ", text)
    return "" if text.strip() == "-" and "-" not in lexicon.keep else text.strip()


def symbols_in(text: str, lexicon: Lexicon) -> Symbols:
    """With the end markers where they were written."""
    text = unpunctuated(text, lexicon)
    try:
        return lexicon.symbols(text) if text else ()
    except InputError:
        # Aho et al. tell the occurrences of a token apart as id1 and id2.
        bare = re.sub(r"(?<=[^\W\d_])_?\d{1,2}", " ", text)
        if bare == text or any(re.search(r"\d", symbol) for symbol in lexicon.keep):
            raise
    symbols = lexicon.symbols(bare)
    lexicon.warn("Numbers after symbols, as in id1, were read as mere labels.")
    return symbols


def is_symbols(text: str, lexicon: Lexicon) -> bool:
    with suppress(InputError):
        symbols_in(text, Lexicon(lexicon.grammar, []))
        return True
    return False


def bottom_first(cells: Sequence[str]) -> list[str]:
    """A bottom-up parser's stacks, turned round if what the first holds stays on their right."""
    stacks = [cell.split() for cell in cells]
    if len(stacks[0]) == 1:
        (bottom,) = stacks[0]
        if sum((s[-1] == bottom) - (s[0] == bottom) for s in stacks if s) > len(stacks) / 2:
            return [" ".join(reversed(stack)) for stack in stacks]
    return list(cells)


def input_of(symbols: Symbols) -> Symbols:
    if len(symbols) > 1 and symbols[0] == END:
        # Some keep the next symbol on the right, beside the stack's top.
        return symbols[1:-1] if symbols[-1] == END else symbols[:0:-1]
    return symbols[:-1] if symbols[-1:] == (END,) else symbols


def above_marker(symbols: Symbols) -> Symbols:
    return symbols[1:] if symbols[:1] == (END,) else symbols


def shared_length(one: Symbols, other: Symbols) -> int:
    """Of the longest prefix that both have."""
    differing = (n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))


def top_last(stacks: Sequence[Symbols]) -> list[Symbols]:
    """A predictive parser's stacks. The end marker is the bottom, or else the end that stays."""
    marked = sum((s[-1] == END) - (s[0] == END) for s in stacks if s)
    steady = sum(shared_length(a[::-1], b[::-1]) - shared_length(a, b) for a, b in pairwise(stacks))
    top_first = (marked or steady) > 0
    turned = []
    for stack in stacks:
        ends = (stack[-1] == END) - (stack[0] == END) if stack else 0
        stack = above_marker(stack[::-1] if ends > 0 or (not ends and top_first) else stack)
        turned.append(stack[:-1] if stack[-1:] == (END,) else stack)
    return turned


def dot_of(cells: Sequence[str], lexicon: Lexicon) -> str | None:
    """The mark that parts the stack from the input, if the cells have one."""
    if lexicon.keep.isdisjoint("<>"):
        cells = [RELATION_SIGN.sub("", cell) for cell in cells]
    for dot in _DOTS:
        free = not any(dot in symbol for symbol in lexicon.keep)
        if free and 2 * sum(dot in cell for cell in cells) > len(cells):
            return dot
    return None


def at_dot(text: str, dot: str) -> tuple[str, str]:
    if text.count(dot) != 1:
        raise InputError(
            f"{excerpt(text) or 'The line'} needs one {dot} between the stack and the input."
        )
    stack, _, rest = text.partition(dot)
    return stack, rest


def with_relations(text: str, lexicon: Lexicon) -> tuple[Symbols, list[Link], str | None]:
    """A stack such as `$ ⋖ E + ⋖ id ⋗`: its symbols, the relations within it, and a last one."""
    symbols: list[str] = []
    signs: list[tuple[int, str]] = []
    read = 0
    for sign in RELATION_SIGN.finditer(text):
        if not any(c in symbol for c in sign[0].strip() for symbol in lexicon.keep):
            symbols += symbols_in(text[read : sign.start()], lexicon)
            signs.append((len(symbols), RELATION_SIGNS[sign[0]]))
            read = sign.end()
    symbols += symbols_in(text[read:], lexicon)
    is_nonterminal = lexicon.grammar.is_nonterminal
    links, last = [], None
    for place, relation in signs:
        left = next((s for s in reversed(symbols[:place]) if not is_nonterminal(s)), END)
        right = next((s for s in symbols[place:] if not is_nonterminal(s)), None)
        if right is None:
            last = relation
        else:
            links.append((left, relation, right))
    return tuple(symbols), links, last
