"""Grammars for tests: a few from the textbook, and seeded random ones."""

from random import Random

from grader.engine.grammar import Grammar, PrecedenceLevel
from grader.engine.symbols import defects

EXPRESSION = "E -> E + T\nE -> T\nT -> T * F\nT -> F\nF -> ( E )\nF -> id"
EXPRESSION_LL = (
    "E -> T E'\nE' -> + T E'\nE' -> ε\nT -> F T'\nT' -> * F T'\nT' -> ε\nF -> ( E )\nF -> id"
)
TWO_CS = "S -> C C\nC -> c C\nC -> d"
ASSIGNMENT = "S -> L = R\nS -> R\nL -> * R\nL -> id\nR -> L"
NOT_LALR = "S -> a A d\nS -> b B d\nS -> a B e\nS -> b A e\nA -> c\nB -> c"
DANGLING_ELSE = "S -> i S e S\nS -> i S\nS -> a"


def rules_of(text):
    """(left, right) pairs from spaced rules, which `;` or lines part, with `|` for alternatives."""
    pairs = [line.split("->") for line in text.replace(";", "\n").splitlines()]
    return [
        (left.strip(), [symbol for symbol in right.split() if symbol != "ε"])
        for left, rights in pairs
        for right in rights.split("|")
    ]


def build(text):
    """A grammar made without the readers."""
    return Grammar.from_rules(rules_of(text))


def random_rules(random, nonterminals=4, terminals=4):
    """Any rules at all: they may hold useless symbols and cycles."""
    lefts = "SABCDEFGHJ"[: random.randint(1, nonterminals)]
    symbols = lefts + "abcdfghijk"[: random.randint(2, terminals)] * 2
    rules = [
        (left, tuple(random.choices(symbols, k=random.choice([0, 1, 1, 2, 2, 2, 3, 3, 4]))))
        for left in lefts
        for _ in range(random.randint(1, 3))
    ]
    return list(dict.fromkeys(rules))


def random_grammars(count, seed, accept=lambda grammar: True, **sizes):
    """Reduced grammars without cycles that pass `accept`."""
    random, found = Random(seed), []
    while len(found) < count:
        grammar = Grammar.from_rules(random_rules(random, **sizes))
        if grammar.terminals and not defects(grammar) and accept(grammar):
            found.append(grammar)
    return found


# Symbols that are notation, markup or code somewhere.
AWKWARD_SYMBOLS = [
    *r""", | . / # e 0 1 12 ; : = -> --> → ::= => % %% %prec %left %empty // /* */ ' " '' \ \input
    \to <script> </script> <b> <S> <1> &amp; ` * ** _ { } [ ] ( ) (e) ~ @ ^ & λ € ϵ eps Epsilon
    empty lambda vacío EOF $end $$ error if int YYEOF yylex aB AB SS S1 S' a' id-id stmt-list a-S é
    α 状态 'a' "a" a'b" =1+1 +a a. || <= .. A_1 @1 START E0""".split(),  # noqa: SIM905
    *("a b", " a", "' '", "a  1"),
]


def with_awkward_symbols(random):
    """Any grammar at all, with any start symbol, and with precedence more often than not."""
    rules = random_rules(random)
    symbols = list(dict.fromkeys(s for left, right in rules for s in (left, *right)))
    spare, *drawn = random.sample(AWKWARD_SYMBOLS, len(symbols) + 1)
    names = {old: random.choice([old, new, new]) for old, new in zip(symbols, drawn, strict=True)}
    lefts = [names[left] for left, _ in rules]
    tokens = [spare, *(name for name in names.values() if name not in lefts)]
    declared = random.sample(tokens, random.randint(0, len(tokens)))
    kinds = ("left", "right", "nonassoc", "precedence")
    levels = [
        PrecedenceLevel(random.choice(kinds), tuple(declared[i : i + 2]))
        for i in range(0, len(declared), 2)
    ]
    renamed = [
        (names[left], [names[s] for s in right], random.choice([None] * 9 + declared))
        for left, right in rules
    ]
    return Grammar.from_rules(renamed, random.choice([None, None, *lefts]), levels)
