"""Which classes a grammar is in.

A class is a property of the rules, so declared precedence plays no part: an ambiguous grammar is
in no class even where declarations settle all its conflicts. No table is built here.
"""

from dataclasses import asdict, dataclass

from grader.engine.automata import METHODS, Method, automaton
from grader.engine.grammar import Grammar, analysis
from grader.engine.ll1 import predict_bits
from grader.engine.sets import first_bits
from grader.engine.symbols import cyclic


@dataclass(frozen=True)
class Classification:
    ll1: bool
    lr0: bool
    slr: bool
    lalr: bool
    clr: bool
    tightest: str  # lr0, slr, lalr, clr or not-lr1.

    def to_dict(self) -> dict[str, bool | str]:
        return asdict(self)


def _overlap(bit_sets: list[int]) -> bool:
    taken = 0
    for bits in bit_sets:
        if taken & bits:
            return True
        taken |= bits
    return False


@analysis
def is_ll1(grammar: Grammar) -> bool:
    return not cyclic(grammar) and not any(
        _overlap([predict_bits(grammar, rule) for rule in rules])
        for rules in grammar.alternatives.values()
    )


@analysis
def _worst_conflict(grammar: Grammar, method: Method) -> str | None:
    """`shift/reduce` if there is such a conflict, or else `reduce/reduce` if there is one."""
    machine, first = automaton(grammar, method), first_bits(grammar)
    nonterminals = grammar.alternatives
    found = None
    for state, reductions in zip(machine.states, machine.reductions, strict=True):
        reduced = 0
        for _, bits in reductions:
            if reduced & bits:
                found = "reduce/reduce"
            reduced |= bits
        if reduced:
            for symbol in state.transitions:
                if symbol not in nonterminals and first[symbol] & reduced:
                    return "shift/reduce"
    return found


def has_conflict(grammar: Grammar, method: Method) -> bool:
    # Merging states can add only reduce/reduce conflicts, so the LALR automaton mostly decides.
    found = _worst_conflict(grammar, "lalr" if method == "clr" else method)
    if method == "clr" and found == "reduce/reduce":
        found = _worst_conflict(grammar, method)
    return found is not None


@analysis
def tightest_class(grammar: Grammar) -> str:
    """The weakest LR method without a conflict, or `not-lr1`. Stronger ones are not tried."""
    if not cyclic(grammar):
        for method in METHODS:
            if not has_conflict(grammar, method):
                return method
    return "not-lr1"


def classify(grammar: Grammar) -> Classification:
    tightest = tightest_class(grammar)
    weakest = (*METHODS, "not-lr1").index(tightest)
    lr0, slr, lalr, clr = (index >= weakest for index in range(len(METHODS)))
    return Classification(is_ll1(grammar), lr0, slr, lalr, clr, tightest)
