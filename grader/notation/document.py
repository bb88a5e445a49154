"""Output before it has a format. The same blocks become text, CSV, Markdown, LaTeX or HTML.

All strings are plain text. They write an arrow as `->`, a dot as `•` and the empty string as `ε`.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Lines:
    """Lines whose breaks and indentation matter: productions, a derivation, a tree, a program."""

    lines: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """A cell may hold several lines. `groups` are headings above the header, with their spans."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    groups: tuple[tuple[str, int], ...] = ()


Block = Heading | Paragraph | Lines | Table
Document = tuple[Block, ...]
