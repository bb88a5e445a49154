"""Grammars as books and lecture notes print them: `E → E+T | T`."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from grader.engine.errors import LimitError
from grader.engine.grammar import END, EPSILON, Grammar, spell
from grader.notation import spellings
from grader.notation.grammars.draft import Draft, Rule, is_quoted, refusal, unquoted
from grader.notation.grammars.layout import QUOTED, Clause, find_clauses, masked
from grader.notation.grammars.words import Splitter
from grader.notation.lexicon import at, excerpt

MAX_CHARACTERS = 300_000
MAX_ALTERNATIVE_LENGTH = 5_000

# Two bars between operands are the operator.
_BAR = re.compile(r"(?<!\|)\|(?!\|)")
_NUMBER_AFTER = re.compile(r"(?:\s[(\[]([0-9]{1,4})[)\]]|(?:\t|  )([0-9]{1,4})\.?)$")
_SPACED_NAME = re.compile(r"<[^\W\d_]+(?: [^\W\d_]+){1,9}>")


@dataclass
class _Alternative:
    line: int
    left: str
    text: str
    label: int | None
    words: list[str] = field(default_factory=list)
    prec: str | None = None


def read_textbook(text: str, terminals: Collection[str], warnings: list[str]) -> Grammar:
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"The grammar is longer than the limit of {MAX_CHARACTERS:,} characters.")
    draft = Draft()
    clauses, arrow = find_clauses(text, draft, warnings)
    alternatives = list(_alternatives(clauses, terminals, warnings))
    _take_numbers_after(alternatives)
    lefts = {unquoted(alternative.left) for alternative in alternatives}
    splitter = Splitter(lefts, {*terminals, *draft.tokens} - lefts)
    for alternative in alternatives:
        _find_words(alternative)
    _find_empty(alternatives, splitter, arrow, warnings)
    splitter.study(word for each in alternatives for word in each.words if not is_quoted(word))
    if alternatives and draft.start is None:
        draft.start = unquoted(alternatives[0].left)
    alternatives = _in_numbered_order(alternatives)
    for each in alternatives:
        right = tuple(s for word in each.words for s in _symbols(word, each, splitter, warnings))
        draft.add(Rule(unquoted(each.left), right, each.prec), each.line)
    _settle_rule_zero(draft, alternatives, warnings)
    grammar = draft.grammar()
    warnings += _doubts(grammar, alternatives, splitter)
    return grammar


def _alternatives(
    clauses: list[Clause], terminals: Collection[str], warnings: list[str]
) -> Iterator[_Alternative]:
    bar = _BAR
    masks = [masked(clause.text) for clause in clauses]
    # A grammar with no alternatives at all derives one string at most.
    one_each = len({clause.left for clause in clauses}) == len(clauses)
    if one_each and "/" not in terminals and "|" not in (signs := "".join(masks)) and "/" in signs:
        bar = re.compile("/")
        warnings.append("/ was read as the bar between alternatives. As a terminal, write it '/'.")
    for clause, mask in zip(clauses, masks, strict=True):
        cuts = [-1, *(match.start() for match in bar.finditer(mask)), len(mask)]
        left = _SPACED_NAME.sub(_hyphenated, clause.left)
        for index in range(len(cuts) - 1):
            text = clause.text[cuts[index] + 1 : cuts[index + 1]].strip()
            yield _Alternative(clause.line, left, text, None if index else clause.label)


def _hyphenated(name: re.Match[str]) -> str:
    return name[0].replace(" ", "-")


def _take_numbers_after(alternatives: list[_Alternative]) -> None:
    """Numbers after the rules are labels if each has its own. Rule 0 may go without."""
    found = [(each, m) for each in alternatives if (m := _NUMBER_AFTER.search(each.text))]
    numbers = {int(match[1] or match[2]) for _, match in found}
    unnumbered_first = bool(alternatives) and alternatives[0].left.endswith("'")
    if len(numbers) >= len(alternatives) - unnumbered_first:
        for each, match in found:
            each.text, each.label = each.text[: match.start()], int(match[1] or match[2])


def _find_words(alternative: _Alternative) -> None:
    text = alternative.text
    if len(text) > MAX_ALTERNATIVE_LENGTH:
        with at(line=alternative.line):
            raise LimitError(f"An alternative has more than {MAX_ALTERNATIVE_LENGTH:,} characters.")
    if text.lower().replace(" ", "") in ("''", '""'):
        text = EPSILON
    words, done = [], 0
    for match in (*QUOTED.finditer(text), None):
        between = text[done : match.start() if match else None]
        words += _SPACED_NAME.sub(_hyphenated, between).split()
        if match:
            words.append(match[0])
            done = match.end()
    if words[-2:-1] == ["%prec"]:
        words, alternative.prec = words[:-2], unquoted(words[-1])
    if "%prec" in words:
        raise refusal(alternative.line, "%prec ends an alternative, and names one terminal.")
    alternative.words = words


def _find_empty(
    alternatives: list[_Alternative], splitter: Splitter, arrow: str, warnings: list[str]
) -> None:
    """Empties the alternatives that spell ε. A spelling in use as a symbol is that symbol."""
    known = splitter.nonterminals | splitter.terminals
    alone = [(each, each.words[0]) for each in alternatives if len(each.words) == 1]
    for each in alternatives:
        if not each.words and arrow != ":":
            warnings.append(f"Line {each.line}: an empty alternative was read as {EPSILON}.")
    used = {s for each in alternatives for word in each.words[1:] for s in splitter.split(word)}
    for each in alternatives:
        first = splitter.split(each.words[0]) if each.words else []
        used.update(first if len(first) > 1 or len(each.words) > 1 else ())
    for each, word in alone:
        spelled = word in spellings.EPSILON_SIGNS or word.lower() in spellings.EPSILON_WORDS
        if word.lower() == "(e)":
            spelled = word[1] not in known and "(" not in "".join(w for _, w in alone if w != word)
        if spelled and word not in known and (word == EPSILON or word not in used):
            each.words = []
    if not all(each.words for each in alternatives):
        return
    lefts = [each.left for each in alternatives]
    letters = used | {word for _, word in alone}
    for each, word in alone:
        if word not in (*spellings.EPSILON_GUESSES, END) or word in known:
            continue
        if word in ("null", "nil") or (word in used and word != END):
            continue
        # After a, b, c and d, e is one more letter.
        # The ^ of S -> a | ^ | (T) is a terminal in the textbooks that have that grammar.
        terminal = word == "^" or (word == "e" and "d" in letters)
        if word == END or (lefts.count(each.left) > 1 and not terminal):
            each.words = []
            warnings.append(f"{word} was read as {EPSILON}. As a terminal, write it '{word}'.")
        else:
            warnings.append(f"{word} was read as a terminal. For the empty string, write ε.")


def _in_numbered_order(alternatives: list[_Alternative]) -> list[_Alternative]:
    labels = {each.label for each in alternatives[1:]}
    if (
        None in labels
        or len(labels - {alternatives[0].label if labels else 0}) < len(alternatives) - 1
    ):
        return alternatives
    return sorted(alternatives, key=lambda each: each.label or 0)


def _symbols(word: str, within: _Alternative, splitter: Splitter, warnings: list[str]) -> list[str]:
    if is_quoted(word):
        return [unquoted(word)]
    if command := re.search(r"\\[A-Za-z]{2,}", word):
        warnings.append(
            f"{excerpt(command[0])} is no LaTeX command that is known, and was read as a terminal."
        )
    if word in spellings.END_MARKERS:
        return [word]
    if EPSILON in word:
        warnings.append(f"Line {within.line}: {EPSILON} beside other symbols adds nothing.")
    return [symbol for part in word.split(EPSILON) for symbol in splitter.split(part)]


def _settle_rule_zero(draft: Draft, alternatives: list[_Alternative], warnings: list[str]) -> None:
    """Spells a written rule 0 so that the engine knows it."""
    own = [index for index, rule in enumerate(draft.rules) if rule.left == draft.start]
    if len(own) != 1 or any(draft.start in rule.right for rule in draft.rules):
        return
    rule, label = draft.rules[own[0]], alternatives[own[0]].label
    if not rule.right or all(other.left != rule.right[0] for other in draft.rules):
        return
    marked = rule.left.endswith(("'", "0")) or rule.left == "$accept"
    if len(rule.right) == 2 and rule.right[1] in spellings.END_MARKERS and (marked or label == 0):
        draft.rules[own[0]] = Rule(rule.left, (rule.right[0], END))
    elif len(rule.right) == 1 and not marked:
        text = f"{rule.left} -> {rule.right[0]}"
        if label == 0:
            del draft.rules[own[0]], alternatives[own[0]]
            draft.start = rule.right[0]
            warnings.append(f"{text} is numbered 0, so it was read as the augmented rule.")
        elif rule.left.strip("<>").lower() in ("start", "goal"):
            warnings.append(f"{text} was read as rule 1. If it is the augmented rule, number it 0.")


def _doubts(grammar: Grammar, alternatives: list[_Alternative], splitter: Splitter) -> list[str]:
    doubts = []
    numbered = enumerate(reversed(alternatives))
    moved = [
        (each.label, len(grammar.rules) - back)
        for back, each in numbered
        if each.label not in (None, len(grammar.rules) - back)
    ]
    if moved:
        label, number = moved[-1]
        doubts.append(
            f"The rule labelled {label} is rule {number} here: the augmented rule is 0, and each "
            "alternative has a number of its own."
        )
    meant = {unquoted(w) for each in alternatives for w in each.words if is_quoted(w)}
    lower_case = any(terminal.islower() for terminal in grammar.terminals)
    like_names = [
        terminal
        for terminal in grammar.terminals
        if terminal not in meant | splitter.terminals
        and (
            re.fullmatch(r"<.*\w.*>", terminal)
            or (lower_case and re.fullmatch("[a-z]?[A-Z]'*", terminal))
        )
    ]
    if like_names:
        doubts.append(f"Read as terminals, since they have no rules: {excerpt(spell(like_names))}")
    if {"...", "…"} & set(grammar.terminals) - meant:
        doubts.append("The three dots were read as a terminal. Write out every alternative.")
    bare = " ".join(w for each in alternatives for w in each.words if not is_quoted(w))
    if meant and (sign := re.search(r"[{\[?]|(?<=\))[*+]", bare)):
        doubts.append(
            f"{sign[0]} was read as a terminal. EBNF is not understood: write each option or "
            "repetition as a nonterminal with rules of its own."
        )
    return doubts
