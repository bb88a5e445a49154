"""Where text falls on a screen of fixed-width characters."""

import unicodedata
from collections.abc import Sequence
from itertools import accumulate


def display_width(text: str) -> int:
    """Chinese characters take two places, and combining accents none."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )


def edges(cells: Sequence[str]) -> list[int]:
    """Where the bar after each cell falls."""
    return list(accumulate(display_width(cell) + 1 for cell in cells))
