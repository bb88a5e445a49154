"""Reads a grammar in plain form, in a textbook's notation, or from a yacc file."""

from collections.abc import Collection
from typing import Literal, NamedTuple

from grader.engine.grammar import Grammar
from grader.notation.answers import Source
from grader.notation.decoding import decode
from grader.notation.grammars.plain import read_plain
from grader.notation.grammars.textbook import read_textbook
from grader.notation.grammars.yacc import is_yacc, read_yacc

GrammarForm = Literal["plain", "textbook", "yacc"]


class GrammarReading(NamedTuple):
    """`warnings` are the choices made in reading. `engine.symbols.defects` has the others."""

    grammar: Grammar
    form: GrammarForm
    warnings: tuple[str, ...]


def shown(grammar: Grammar) -> list[str]:
    """How a grammar was read: its declarations, its numbered rules and its terminals."""
    lines = grammar.plain_lines(grammar.productions)
    declared, width = len(grammar.precedence), len(str(len(grammar.rules)))
    return [
        *lines[:declared],
        *(f"{number:>{width}}. {line}" for number, line in enumerate(lines[declared:])),
        f"Terminals: {' '.join(map(grammar.written, grammar.terminals)) or 'none'}",
    ]


def read_grammar(source: Source, terminals: Collection[str] = ()) -> GrammarReading:
    """`terminals`, where they are known beforehand, guide how run-together symbols are split."""
    warnings: list[str] = []
    text = decode(source, warnings)
    form: GrammarForm
    if is_yacc(text):
        form, grammar = "yacc", read_yacc(text, warnings)
    elif literal := read_plain(text, terminals, warnings):
        form, grammar = "plain", literal
    else:
        form, grammar = "textbook", read_textbook(text, terminals, warnings)
    return GrammarReading(grammar, form, tuple(dict.fromkeys(warnings)))
