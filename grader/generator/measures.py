"""What can be said of a grammar in one number or one word."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from grader.engine.automata import METHODS, Method, automaton
from grader.engine.classes import classify, tightest_class
from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar, Production, analysis
from grader.engine.graphs import reach
from grader.engine.language import Sentence, short_ambiguous_sentence
from grader.engine.ll1 import ll1_conflicts
from grader.engine.operators import relations
from grader.engine.sets import first_of
from grader.engine.symbols import left_recursive, productive, right_recursive
from grader.engine.tables import lr_table
from grader.marking.sets.passes import work_first, work_follow

LR_CONFLICTS = ("shift/reduce", "reduce/reduce")
LL_CONFLICTS = ("first/first", "first/follow")

# A proof of ambiguity must be short enough for a student to find.
_AMBIGUOUS_LENGTH = 7
_AMBIGUITY_STEPS = 3_000


class Clash(NamedTuple):
    """A cell of an LL(1) or LR table that holds more than one entry."""

    kind: str
    row: int | str
    symbol: str
    rules: tuple[Production, ...]  # Those that are predicted, or reduced by.


def clashes(grammar: Grammar, table: str) -> list[Clash]:
    """The conflicts of the `ll1` table, or of an LR method's, before precedence is applied."""
    for method in METHODS:
        if method == table:
            return [
                Clash(
                    found.kind,
                    found.state,
                    found.symbol,
                    tuple(
                        grammar.productions[a.target] for a in found.actions if a.kind != "shift"
                    ),
                )
                for found in lr_table(grammar, method).conflicts
            ]
    return [
        Clash(
            "first/first"
            if sum(symbol in first_of(grammar, rule.right) for rule in rules) > 1
            else "first/follow",
            left,
            symbol,
            rules,
        )
        for left, symbol, rules in ll1_conflicts(grammar)
    ]


def next_weaker(tightest: str) -> Method | None:
    """The strongest LR method that fails on a grammar of this class."""
    index = (*METHODS, "not-lr1").index(tightest)
    return METHODS[index - 1] if index else None


def count_states(grammar: Grammar, method: str) -> int:
    """The LR(0), SLR and LALR tables of a reduced grammar have the same states."""
    return len(automaton(grammar, "clr" if method == "clr" else "lr0"))


def has_rival_handles(grammar: Grammar) -> bool:
    """Whether one right side ends another. Without that there is no reduce/reduce conflict."""
    backwards = sorted(rule.right[::-1] for rule in grammar.productions)
    return any(longer[: len(shorter)] == shorter for shorter, longer in pairwise(backwards))


def is_infinite(grammar: Grammar) -> bool:
    """Whether some useful nonterminal derives itself with a terminal beside it."""
    rules = [rule for rule in grammar.productions if productive(grammar).issuperset(rule.right)]
    edges: dict[str, list[str]] = {}
    for rule in rules:
        edges.setdefault(rule.left, []).extend(rule.right)
    below = {left: reach([left], lambda symbol: edges.get(symbol, ())) for left in edges}
    solid = {left for left in edges if any(symbol not in edges for symbol in below[left])}
    return any(
        rule.left in below.get(symbol, ())
        and any(s in solid or s not in edges for s in rule.right[:at] + rule.right[at + 1 :])
        for rule in rules
        if rule.left in below.get(grammar.start, ())
        for at, symbol in enumerate(rule.right)
    )


def count_passes(grammar: Grammar) -> int:
    """The passes down the rules that add something to FIRST or to FOLLOW, whichever has more."""
    first = work_first(grammar)
    gains = first.gains + work_follow(grammar, first.sets).gains
    return max((gain.sweep for gain in gains), default=1)


def operator_faults(grammar: Grammar) -> int:
    """ε-rules and adjacent nonterminals or, with none of those, cells with two relations."""
    nonterminal = grammar.is_nonterminal
    return sum(
        not rule.right or any(nonterminal(a) and nonterminal(b) for a, b in pairwise(rule.right))
        for rule in grammar.rules
    ) or sum(len(cell) > 1 for cell in relations(grammar).values())


@analysis
def ambiguous_sentence(grammar: Grammar) -> Sentence | None:
    """A short sentence with two trees. None proves nothing."""
    try:
        return short_ambiguous_sentence(grammar, _AMBIGUOUS_LENGTH, _AMBIGUITY_STEPS)
    except LimitError:
        return None


def uses_words(grammar: Grammar) -> bool:
    return any(symbol[:2].isalpha() and len(symbol) > 1 for symbol in grammar.nonterminals)


SIZES: dict[str, Callable[[Grammar], int]] = {
    "rules": lambda grammar: len(grammar.rules),
    "nonterminals": lambda grammar: len(grammar.nonterminals),
    "terminals": lambda grammar: len(grammar.terminals),
    "right_side": lambda grammar: max(len(rule.right) for rule in grammar.rules),
}
FEATURES: dict[str, Callable[[Grammar], bool]] = {
    "epsilon": lambda grammar: any(not rule.right for rule in grammar.rules),
    "left_recursion": lambda grammar: bool(left_recursive(grammar)),
    "right_recursion": lambda grammar: bool(right_recursive(grammar)),
    "infinite": is_infinite,
    "multi_pass": lambda grammar: count_passes(grammar) > 1,
}


def properties(grammar: Grammar) -> dict[str, int | bool | str]:
    """A flat record of any grammar, to index and search by.

    `states` are those of the tightest class's table, and `conflicts` those of the next weaker one.
    """
    tightest = tightest_class(grammar)
    weaker = next_weaker(tightest)
    kinds = [clash.kind for clash in clashes(grammar, weaker)] if weaker else []
    return {
        **classify(grammar).to_dict(),
        "ambiguous": tightest == "not-lr1" and ambiguous_sentence(grammar) is not None,
        "operator": not operator_faults(grammar),
        **{name: measure(grammar) for name, measure in (SIZES | FEATURES).items()},
        "words": uses_words(grammar),
        "states": count_states(grammar, "clr" if tightest == "not-lr1" else tightest),
        "lr0_states": count_states(grammar, "lr0"),
        "clr_states": count_states(grammar, "clr"),
        "conflicts": len(kinds),
        "shift_reduce": kinds.count("shift/reduce"),
        "reduce_reduce": kinds.count("reduce/reduce"),
        "ll1_conflicts": len(ll1_conflicts(grammar)),
    }
