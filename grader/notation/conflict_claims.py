"""Picks out of a sentence what it claims about a conflict: the lookahead and the clashing rules."""

import re
from typing import NamedTuple

from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import EPSILON, Production
from grader.engine.items import DOT
from grader.notation.lexicon import Lexicon, excerpt
from grader.notation.markup import any_of
from grader.notation.sets.names import FIRST, REFERENCE
from grader.notation.sets.working import name_of
from grader.notation.spellings import ARROW, EPSILON_WORDS

MAX_CLAIM_LENGTH = 5_000

_SORTS = {
    "shift/reduce": r"shift\W{0,3}reduce|reduce\W{0,3}shift|\bs[/-]?r\d*\b|\br\d*/s\b",
    "reduce/reduce": r"reduce\W{0,3}reduce|\br[/-]?r\b",
}
_SHIFT = re.compile(r"\bshift|\bs\d+\b", re.I)
_ACCEPT = re.compile(r"\bacc(?:epts?)?\b", re.I)
_CYCLE = re.compile(r"\bcycl|derives itself", re.I)
_LEFT_RECURSION = re.compile(r"\bleft.?recurs", re.I)
_NUMBERED = re.compile(
    r"\b(?:r|(?:rules?|productions?|reduce(?: by)?) )\(?(\d{1,5}(?:(?:, ?| and | or )\d{1,5})*)\b",
    re.I,
)
_CUE = r"(?:on|under|with|lookaheads?|columns?|inputs?|symbols?|terminals?|tokens?|seeing|next)"
_LOOKAHEAD = re.compile(rf"\b{_CUE}\b:?(?: (?:the|is|{_CUE}\b:?))* (?=(\S.*))", re.I)
_CELL = re.compile(r"[\[(] ?([^\s,\[(]+) ?, ?(\S+?) ?[\])](?!\w)")
_STATE = re.compile(r"\bstate\W{1,3}\w+", re.I)
_ITEM_LOOKAHEADS = re.compile(r" ?,[^\[\]>]*\]")
_JOINERS = ("and", "or", "versus", "vs", "on", "with")
_GAP = rf" ?([{DOT}.])? ?"


class CitedRule(NamedTuple):
    left: str
    right: tuple[str, ...]
    dot: int | None = None  # None for a rule that is not written as an item.


class ConflictClaim(NamedTuple):
    text: str
    lookaheads: tuple[str, ...] = ()
    rules: tuple[CitedRule, ...] = ()
    nonterminal: str | None = None  # The row of an LL(1) table, or one that is on a cycle.
    sort: str | None = None  # shift/reduce or reduce/reduce.
    shifts: bool = False
    cycle: bool = False
    strays: bool = False  # It cites a rule that the grammar lacks.
    left_recursion: bool = False


def _symbol_in(word: str, lexicon: Lexicon) -> str | None:
    """The symbol that a word is, less the sentence's punctuation."""
    tries = (word, word[:-1] if word[-1:] in tuple(":,;.)") else word, word.strip("{}()[]:,;."))
    return next(filter(None, map(lexicon.find, tries)), None)


def listed_lookaheads(text: str, lexicon: Lexicon) -> tuple[str, ...]:
    """The terminals of `a, b and c` at the start of the text."""
    words, found = text.split(), list[str]()
    while words and (symbol := _symbol_in(words[0], lexicon)) in lexicon.grammar.lookaheads:
        word = words.pop(0)
        found.append(symbol or "")
        if words[:1] in (["and"], ["or"]):
            words.pop(0)
        elif word == symbol or not word.endswith(","):
            break
    return tuple(dict.fromkeys(found))


def _spelled(rule: Production, text: str) -> tuple[int, CitedRule] | None:
    """How much of the text spells the rule's right side, with at most one dot."""
    symbols = [rf"(?:{s}|'{s}'|\"{s}\")" for s in map(re.escape, rule.right)]
    if not symbols:
        empty = any_of((EPSILON, *EPSILON_WORDS))
        found = re.match(rf"{_GAP}(?:{empty}){_GAP}| ?([{DOT}.])", text)
        dot = 0 if found and any(found.groups()) else None
        return (found.end(), CitedRule(rule.left, (), dot)) if found else None
    found = re.match(_GAP + _GAP.join(symbols) + _GAP, text)
    if found is None:
        return None
    dots = [index for index, mark in enumerate(found.groups()) if mark]
    if dots[1:] and (dots[1:] != [len(symbols)] or found.groups()[-1] == DOT):
        return None
    return len(found[0].rstrip()), CitedRule(rule.left, rule.right, dots[0] if dots else None)


def _runs_on(rest: str, lexicon: Lexicon) -> bool:
    """Whether more symbols follow, so that the rule that was written is a longer one."""
    words = rest.split()
    if not words or words[0] in _JOINERS or re.match(rf"\s*\S+ ?{ARROW}", rest):
        return False
    return rest[0].isalnum() or (words[0][0].isalnum() and lexicon.find(words[0]) is not None)


def _cited(text: str, lexicon: Lexicon) -> tuple[list[CitedRule], bool, str]:
    """The rules and items that are written out, whether any is foreign, and the other words."""
    grammar, rules, strays, prose = lexicon.grammar, list[CitedRule](), False, ""
    left_side = re.compile(rf"(?<![\w'])({any_of(grammar.alternatives)}) ?$")
    while ARROW in text:
        before, _, text = text.partition(ARROW)
        left = left_side.search(before)
        prose += (before[: left.start()] if left else before) + " ; "
        while True:
            alternatives = grammar.alternatives[left[1]] if left else ()
            spelled = [found for rule in alternatives if (found := _spelled(rule, text))]
            end, rule = max(spelled, key=lambda found: found[0], default=(0, None))
            if rule is None or _runs_on(text[end:], lexicon):
                strays = True
                break
            # One full stop at the very end closes the sentence, unless it writes items.
            if text[end - 1 :] == "." and rule.dot == len(rule.right):
                rule = rule if any(r.dot is not None for r in rules) else rule._replace(dot=None)
            rules.append(rule)
            text = text[end:]
            if left and before[: left.start()].rstrip().endswith("["):
                text = _ITEM_LOOKAHEADS.sub("", text, 1) if _ITEM_LOOKAHEADS.match(text) else text
            if not re.match(rf" ?\|(?! ?\S+ ?{ARROW})", text):
                break
            text = text.partition("|")[2]
    return rules, strays, prose + text


def _through_sets(prose: str, lexicon: Lexicon) -> tuple[list[CitedRule], str]:
    """`FIRST(a B) and FIRST(a)` cites the rules with those right sides, and `FOLLOW(A)` names A."""
    named = (name_of(reference) for reference in REFERENCE.finditer(prose))
    strings = {"".join(name.argument.split()) for name in named if name.column == FIRST}
    for alternatives in lexicon.grammar.alternatives.values() if len(strings) > 1 else ():
        rules = [rule for rule in alternatives if ("".join(rule.right) or EPSILON) in strings]
        if len(rules) >= len(strings):
            return [CitedRule(rule.left, rule.right) for rule in rules], REFERENCE.sub(" ", prose)
    return [], REFERENCE.sub(lambda reference: f" {name_of(reference).argument} ", prose)


def _place(prose: str, lexicon: Lexicon) -> tuple[tuple[str, ...], str | None]:
    """The lookaheads and the nonterminal that the words name."""
    grammar = lexicon.grammar
    for cell in _CELL.finditer(prose):
        row, column = lexicon.find(cell[1]), lexicon.find(cell[2])
        if column is not None and column in grammar.lookaheads:
            return (column,), row if row in grammar.nonterminals else None
    words = _STATE.sub(" ", prose).split()
    symbols = [_symbol_in(word, lexicon) for word in words if word not in (";", ",", "/", "-")]
    row = next((symbol for symbol in symbols if symbol in grammar.nonterminals), None)
    for cue in _LOOKAHEAD.finditer(prose):
        # In "with a shift", a is the article.
        found = listed_lookaheads(cue[1], lexicon)
        if found and not re.match(r"a (?:shift|reduc|conflict)", cue[1]):
            return found, row
    terminals = {symbol for symbol in symbols if symbol and symbol in grammar.lookaheads}
    if re.search(r"\ba [a-z]{3}", prose):
        terminals.discard("a")
    return tuple(terminals) if len(terminals) == 1 else (), row


def check_length(text: str) -> None:
    if len(text) > MAX_CLAIM_LENGTH:
        raise LimitError(f"One entry runs on for more than {MAX_CLAIM_LENGTH:,} characters.")


def read_claim(text: str, lexicon: Lexicon) -> ConflictClaim:
    """Whatever the plain text claims, which may be too little to mark."""
    check_length(text)
    grammar = lexicon.grammar
    text = " ".join(text.replace("\n", " ; ").split())
    rules, strays, prose = _cited(text, lexicon)
    through_sets, prose = _through_sets(prose, lexicon)
    rules += through_sets
    numbers = [int(n) for found in _NUMBERED.findall(prose) for n in re.findall(r"\d+", found)]
    numbers += [0] * bool(_ACCEPT.search(prose))
    strays |= any(number >= len(grammar.productions) for number in numbers)
    numbered = (grammar.productions[n] for n in numbers if n < len(grammar.productions))
    rules += [CitedRule(rule.left, rule.right) for rule in numbered]
    lookaheads, row = _place(_NUMBERED.sub(" ", prose), lexicon)
    sorts = [sort for sort, pattern in _SORTS.items() if re.search(pattern, prose, re.I)]
    cycle = bool(_CYCLE.search(prose))
    return ConflictClaim(
        text,
        lookaheads,
        tuple(dict.fromkeys(rules)),
        row or (rules[0].left if cycle and rules else None),
        sorts[0] if len(sorts) == 1 else None,
        "shift/reduce" in sorts or bool(_SHIFT.search(prose)),
        cycle,
        strays,
        bool(_LEFT_RECURSION.search(prose)),
    )


def read_justification(text: str, lexicon: Lexicon) -> ConflictClaim:
    """A claim that says enough to be checked."""
    claim = read_claim(text, lexicon)
    placed = claim.nonterminal and (claim.cycle or claim.lookaheads)
    cited = claim.strays or len(claim.rules) + bool(claim.lookaheads) > 1
    if not (placed or cited or claim.left_recursion):
        raise InputError(
            f"“{excerpt(text)}” does not say which conflict is meant. Name the lookahead and the "
            "rules or items that clash, as in: on x: A -> y • x versus B -> y •"
        )
    return claim
