"""Plain form: one production a line, with spaces between symbols. Every word is a symbol."""

import re
from collections.abc import Collection

from grader.engine import limits
from grader.engine.grammar import END, EPSILON, PLAIN_SYMBOL, Grammar
from grader.notation import spellings
from grader.notation.grammars.draft import DIRECTIVES, WORD, Draft, Rule, is_quoted, unquoted
from grader.notation.grammars.words import Splitter

_NAME = re.compile(r"(?:[^\W\d]\w*(?:-\w+)*|<[\w-]+>|\$accept|\d+|[^\w\s|])'*")
_NUMBER_AFTER_RULE = re.compile(r"(?m)(?:\t|  )\d+ *$")


def read_plain(text: str, terminals: Collection[str], warnings: list[str]) -> Grammar | None:
    """The grammar, or None if anything in the text is a textbook's shorthand."""
    if _NUMBER_AFTER_RULE.search(text) or not "".join(text.split()).isprintable():
        return None
    draft, words, rules = Draft(), set(), list[tuple[Rule, int]]()
    for number, line in enumerate(text.split("\n"), 1):
        match WORD.findall(line):
            case []:
                continue
            case [directive, *symbols] if directive in DIRECTIVES:
                draft.declare(directive, [unquoted(symbol) for symbol in symbols], number)
            case [left, spellings.ARROW, *right] if is_quoted(left) or _NAME.fullmatch(left):
                prec = None
                if right[-2:-1] == ["%prec"]:
                    right, prec = right[:-2], unquoted(right[-1])
                if right == [END] or not right:
                    return None
                right = [] if right == [EPSILON] else right
                words.update(right)
                rules.append((Rule(unquoted(left), tuple(map(unquoted, right)), prec), number))
            case _:
                return None
        if len(rules) > limits.MAX_PRODUCTIONS + 1:
            break  # The draft refuses so many.
    lefts = {rule.left for rule, _ in rules}
    splitter = Splitter(lefts, terminals)
    bare = sorted(word for word in words - lefts if not is_quoted(word))
    if not rules or not all(_is_symbol(word, splitter) for word in bare):
        return None
    for rule, number in rules:
        draft.add(rule, number)
    warnings += _doubts(draft.rules, bare)
    return draft.grammar()


def _is_symbol(word: str, splitter: Splitter) -> bool:
    if word in splitter.terminals:
        return True
    if word in spellings.EPSILON_SIGNS or word.lower() in spellings.EPSILON_WORDS:
        return False
    if word in spellings.ARROWS or spellings.ARROW in word or word.startswith(("//", "/*")):
        return False
    if len(word) > limits.MAX_SYMBOL_LENGTH:
        return False
    return bool(PLAIN_SYMBOL.fullmatch(word)) and not splitter.joins(word)


def _doubts(rules: list[Rule], bare: list[str]) -> list[str]:
    """Warnings on symbols that a textbook would have meant as notation."""
    doubts = []
    within = {symbol for rule in rules if len(rule.right) > 1 for symbol in rule.right}
    if all(rule.right for rule in rules) and "d" not in bare:
        doubts += [
            f"{word} was read as a terminal. For the empty string, write {EPSILON}."
            for word in bare
            if word in spellings.EPSILON_GUESSES and word not in within
        ]
    if len(rules) > 1 and ";" in bare and all(rule.right[-1:] == (";",) for rule in rules):
        doubts.append("The ; that ends every rule was read as a terminal. If it is none, omit it.")
    if "/" in bare and len({rule.left for rule in rules}) == len(rules):
        doubts.append("/ was read as a terminal. Between alternatives, write |.")
    return doubts
