from itertools import combinations
from random import Random

import pytest

from grader.engine.grammar import Grammar
from grader.generator import canonical_form, canonical_key, classics, properties
from grader.notation.grammars import read_grammar
from tests.support.generated import are_renamings, rules_in
from tests.support.grammars import build, random_rules, rules_of


def disguised(rules, random):
    symbols = sorted({symbol for left, right in rules for symbol in (left, *right)})
    names = dict(zip(symbols, (f"x{n}y" for n in random.sample(range(999), 999)), strict=False))
    renamed = [(names[left], [names[symbol] for symbol in right]) for left, right in rules]
    return Grammar.from_rules(random.sample(renamed, len(renamed)), start=renamed[0][0])


def rings(*sizes):
    """Terminals that all look alike from close by: each follows one and precedes one."""
    return [
        ("S", (f"t{r}_{i}", f"t{r}_{(i + 1) % n}")) for r, n in enumerate(sizes) for i in range(n)
    ]


def test_renaming_and_rule_order_make_no_difference():
    random = Random(1)
    symmetric = [rings(6), rings(3, 3, 6), rules_of("S -> A A | B B; A -> a | b; B -> c | d")]
    for rules in [*symmetric * 5, *(random_rules(random) for _ in range(300))]:
        form = canonical_form(Grammar.from_rules(rules))
        assert canonical_form(disguised(rules, random)) == form
        assert canonical_form(build(form)) == form


def test_keys_are_equal_exactly_for_renamings():
    random = Random(2)
    drawn = [Grammar.from_rules(random_rules(random, 2, 2)) for _ in range(1500)]
    tiny = [g for g in drawn if len(g.rules) == 2 and sum(len(r.right) for r in g.rules) == 3]
    verdicts = set()
    for one, other in combinations(tiny, 2):
        verdicts.add(same := are_renamings(rules_in(one), rules_in(other)))
        assert (canonical_key(one) == canonical_key(other)) == same
    assert verdicts == {True, False}


def test_grammars_that_look_alike_from_close_by_differ():
    assert canonical_key(Grammar.from_rules(rings(6))) != canonical_key(
        Grammar.from_rules(rings(3, 3))
    )


def test_the_start_symbol_and_precedence_count():
    def key(text):
        return canonical_key(read_grammar(text).grammar)

    assert key("S -> a A | b\nA -> c S") != key("A -> c S\nS -> a A | b")
    rules = "E -> E + E | E * E | n"
    assert key(f"%left +\n%left *\n{rules}") == key(f"%left *\n%left +\n{rules}") != key(rules)
    assert key(f"%left +\n%left *\n{rules}") != key(f"%left +\n%right *\n{rules}")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("expressions", {"states": 12, "clr_states": 22, "shift_reduce": 2, "operator": True}),
        ("assignments", {"states": 10, "clr_states": 14, "conflicts": 1, "left_recursion": False}),
        ("two-cs", {"states": 7, "clr_states": 10, "conflicts": 0, "operator": False}),
        ("crossed-lookaheads", {"states": 14, "reduce_reduce": 2, "infinite": False}),
        ("dangling-else", {"ambiguous": True, "right_recursion": True, "infinite": True}),
        ("palindromes", {"ambiguous": False, "tightest": "not-lr1", "epsilon": True}),
    ],
)
def test_properties_are_the_textbook_figures(name, expected):
    found = properties(classics()[name].grammar)
    assert {key: found[key] for key in expected} == expected
