"""Names for the symbols of generated rules, chosen by the part that each symbol plays."""

from collections.abc import Iterator
from itertools import chain, pairwise

from grader.engine.grammar import Grammar
from grader.generator.edits import TERMINALS, Rules

# No word here can be taken for ε or for an end marker, as `end`, `null` or `#` could.
_WORDS = {
    "atom": "id num str bool",
    "infix": "plus comma and or dot times",
    "prefix": "let print not call if while",
    "postfix": "semi bang star query",
    "open": "lparen lbrack lbrace",
    "close": "rparen rbrack rbrace",
    "spare": "key tag flag mark name path unit text code byte char word link node slot item",
}
# Without <, = and >, which are the relations in a precedence table.
_OPERATORS = {
    "atom": "id num str",
    "infix": "+ * / ^ & @",
    "prefix": "- ~",
    "postfix": "! ?",
    "open": "( [",
    "close": ") ]",
    "spare": " ".join(TERMINALS),
}
_NONTERMINAL_WORDS = {
    "list": "List Args Items Seq",
    "option": "Opt Tail Rest",
    "atom": "Atom Value Type",
    "spare": "Stmt Expr Term Factor Decl Block Field Group Clause Part Body Head",
}
_LEVELS = "ETFPQRUVWXYZ"  # The nonterminals of an expression, loosest first.


def _places(right: str) -> Iterator[tuple[str, str]]:
    """Each terminal of a right side with its job there."""
    closing = -1
    for at, symbol in enumerate(right):
        if not symbol.islower():
            continue
        after = right[at + 1 : at + 3]
        if at == closing:
            yield symbol, "close"
        elif after[:1].isupper() and after[1:].islower() and after[1] != symbol:
            closing = at + 2
            yield symbol, "open"
        elif len(right) == 1:
            yield symbol, "atom"
        else:
            yield symbol, {0: "prefix", len(right) - 1: "postfix"}.get(at, "infix")


def jobs(rules: Rules) -> dict[str, list[str]]:
    """For each terminal, its job in each place where it stands."""
    found: dict[str, list[str]] = {}
    for _, right in rules:
        for terminal, job in _places(right):
            found.setdefault(terminal, []).append(job)
    return found


def _terminal_roles(rules: Rules) -> dict[str, str]:
    """A terminal with several jobs is named as an operand, which may stand anywhere."""
    found = jobs(rules)
    roles = {t: own[0] if len(set(own)) == 1 else "atom" for t, own in found.items()}
    # Brackets come last, pair by pair, so that both halves get the same shape.
    pairs = [
        (opening, closing)
        for _, right in rules
        for (opening, job), (closing, _) in pairwise(_places(right))
        if job == "open"
    ]
    brackets: dict[str, str] = {}
    for pair in pairs:
        if all(len(found[half]) == pairs.count(pair) for half in pair):
            brackets |= {pair[0]: "open", pair[1]: "close"}
    unpaired = {"open": "prefix", "close": "postfix"}
    return {
        t: unpaired.get(role, role) for t, role in roles.items() if t not in brackets
    } | brackets


def _nonterminal_role(rules: Rules, name: str) -> str:
    rights = [right for left, right in rules if left == name]
    repeated = [right.strip(name) for right in rights if name in (right[:1], right[-1:])]
    if any("" in rights or not rest.islower() for rest in repeated):
        return "list"
    if "" in rights:
        return "option"
    return "atom" if all(right.islower() for right in rights) else "spare"


def _assign(roles: dict[str, str], vocabulary: dict[str, str]) -> dict[str, str]:
    spare = iter(vocabulary["spare"].split())
    pools = {role: chain(words.split(), spare) for role, words in vocabulary.items()}
    return {
        symbol: next(spare if role == "spare" else pools[role]) for symbol, role in roles.items()
    }


def named(rules: Rules, words: bool, operators: bool) -> Grammar:
    """The grammar in letters as it stands, or with words, or with operator signs as terminals."""
    names: dict[str, str] = {}
    if words or operators:
        names |= _assign(_terminal_roles(rules), _WORDS if words else _OPERATORS)
    if words:
        roles = {left: _nonterminal_role(rules, left) for left, _ in rules} | {"S": "spare"}
        names |= _assign(roles, _NONTERMINAL_WORDS)
    elif operators:
        names |= zip(dict(rules), _LEVELS, strict=False)
    return Grammar.from_rules(
        (names.get(left, left), [names.get(symbol, symbol) for symbol in right])
        for left, right in rules
    )
