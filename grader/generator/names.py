"""Names for the symbols of generated rules, chosen by the part that each symbol plays."""

from collections.abc import Iterator
from itertools import chain

from grader.engine.grammar import Grammar
from grader.generator.edits import TERMINALS, Rules

# No word here can be taken for ε or for an end marker, as `end`, `null` or `#` could.
_WORDS = {
    "atom": "id num str bool",
    "infix": "comma plus and or dot times",
    "prefix": "let not if print call while",
    "postfix": "semi bang done star",
    "open": "lparen lbrack lbrace",
    "close": "rparen rbrack rbrace",
    "spare": "key tag flag mark name path unit text code byte char word link node step rule",
}
_OPERATORS = {
    "atom": "id num",
    "infix": "+ * - / , =",
    "prefix": "! ~ &",
    "postfix": "? @",
    "open": "( [",
    "close": ") ]",
    "spare": " ".join(TERMINALS),
}
_NONTERMINAL_WORDS = {
    "list": "List Args Items Seq",
    "option": "Opt Tail Rest",
    "atom": "Atom Value Type",
    "spare": "Stmt Expr Term Decl Block Factor Field Group Clause Part Body Head",
}


def _terminal_role(rules: Rules, terminal: str) -> str:
    roles = [
        "atom" if len(right) == 1 else {0: "prefix", len(right) - 1: "postfix"}.get(at, "infix")
        for _, right in rules
        for at, symbol in enumerate(right)
        if symbol == terminal
    ]
    return "atom" if "atom" in roles else roles[0]


def _brackets(rules: Rules) -> Iterator[tuple[str, str]]:
    """Pairs of terminals that stand around one nonterminal, and nowhere else."""
    text = " ".join(right for _, right in rules)
    triples = (t for _, right in rules for t in zip(right, right[1:], right[2:], strict=False))
    for a, b, c in dict.fromkeys(triples):
        around = a.islower() and b.isupper() and c.islower()
        if around and text.count(a) == text.count(c) == text.count(a + b + c):
            yield a, c


def _nonterminal_role(rules: Rules, name: str) -> str:
    rights = [right for left, right in rules if left == name]
    if any(name in (right[:1], right[-1:]) for right in rights):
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
        roles = {s: _terminal_role(rules, s) for _, right in rules for s in right if s.islower()}
        for opening, closing in _brackets(rules):
            del roles[opening], roles[closing]
            roles |= {opening: "open", closing: "close"}
        names |= _assign(roles, _WORDS if words else _OPERATORS)
    if words:
        roles = {left: _nonterminal_role(rules, left) for left, _ in rules} | {"S": "spare"}
        names |= _assign(roles, _NONTERMINAL_WORDS)
    return Grammar.from_rules(
        (names.get(left, left), [names.get(symbol, symbol) for symbol in right])
        for left, right in rules
    )
