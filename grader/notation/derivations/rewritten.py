"""Reads and writes a grammar that is an answer: a rewriting of one whose terminals it keeps."""

import re
from typing import Any

from grader.engine.derivations import Symbols
from grader.engine.errors import InputError
from grader.engine.grammar import END, EPSILON, Grammar, quoted, spell
from grader.engine.graphs import reach
from grader.engine.rewriting import Rules, rules_by_left
from grader.notation.answers import Source
from grader.notation.decoding import decode
from grader.notation.derivations.text import answer_lines, is_workbook, json_object, json_text
from grader.notation.document import Document, Lines
from grader.notation.grammars import read_grammar
from grader.notation.grammars.yacc import is_yacc
from grader.notation.lexicon import Lexicon
from grader.notation.structured import form_section, form_text, read_json

RULES = "rules"


def _text(source: Source, lexicon: Lexicon) -> str:
    """The answer without its container and markup, each rule still on the line that it was on."""
    if form_section(source) is None and (data := read_json(source)) is not None:
        source = json_text(
            data if isinstance(data, list) else json_object(data, RULES)[RULES], RULES
        )
    source = form_text(source)
    if not is_workbook(source) and is_yacc(text := decode(source, lexicon.warnings)):
        return text
    lines: list[str] = []
    for number, line in answer_lines(source, lexicon):
        lines += [""] * ((number or 1) - 1 - len(lines))
        lines.append(line)
    return "\n".join(lines)


def _meaning(lexicon: Lexicon, name: str) -> Symbols:
    """What a symbol with no rules stands for in the original."""
    try:
        symbols = (lexicon.symbol(name),) if len(name) == 1 else lexicon.symbols(name)
    except InputError:
        raise InputError(
            f"{name} has no rules, and is not a terminal of the original. Write its rules, or "
            f"check its spelling against the terminals, {spell(lexicon.grammar.terminals)}"
        ) from None
    if lexicon.grammar.augmented_start in symbols:
        raise InputError(f"{name} has no rules. Write them, as in {name} -> a {name} | ε.")
    if END in symbols:
        lexicon.warn(f"{name} was read as {EPSILON}.")
    return tuple(symbol for symbol in symbols if symbol not in (EPSILON, END))


def _rules(lexicon: Lexicon, read: Grammar) -> Rules:
    """In the original's spelling, with its rules for each nonterminal that was not rewritten."""
    original = lexicon.grammar
    if taken := [left for left in read.nonterminals if left in original.terminals]:
        raise InputError(f"{taken[0]} is a terminal, so it can have no rules. Choose another name.")
    meanings = {name: _meaning(lexicon, name) for name in read.terminals}
    rules = {
        left: list(
            dict.fromkeys(tuple(s for x in r for s in meanings.get(x, (x,))) for r in rights)
        )
        for left, rights in rules_by_left(read).items()
    }
    whole = rules_by_left(original) | rules
    under = reach([original.start], lambda s: [x for right in whole.get(s, ()) for x in right])
    # A new start symbol comes first. Any other first rule only shows the order of writing.
    start = original.start if read.start in (*under, *original.nonterminals) else read.start
    used = reach([start, *rules], lambda s: [x for right in whole.get(s, ()) for x in right])
    if kept := [left for left in whole if left in used and left not in rules]:
        lexicon.warn(f"There are no rules for {', '.join(kept)}, so the original's were used.")
    return {left: whole[left] for left in (start, *rules, *kept)}


def read_rewritten(source: Source, original: Grammar, warnings: list[str]) -> Grammar | None:
    lexicon = Lexicon(original, warnings)
    text = _text(source, lexicon)
    if not text.strip():
        return None
    # Whoever quotes the terminal | means the bare one to part alternatives.
    terminals = [t for t in original.terminals if t != "|" or not re.search(r"['\"]\|['\"]", text)]
    reading = read_grammar(text, terminals)
    warnings += reading.warnings
    rules = _rules(lexicon, reading.grammar)
    return Grammar.from_rules((left, right) for left, rights in rules.items() for right in rights)


def rule_lines(rules: Rules) -> tuple[str, ...]:
    """One nonterminal a line."""
    return tuple(
        f"{quoted(left)} -> {' | '.join(spell(map(quoted, right)) for right in rights)}"
        for left, rights in rules.items()
    )


def write_rewritten(grammar: Grammar) -> tuple[dict[str, Any], Document]:
    lines = tuple(str(grammar).split("\n"))
    return {RULES: list(lines)}, (Lines(lines),)
