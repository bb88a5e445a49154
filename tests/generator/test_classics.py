import tomllib

import pytest

from grader.engine.language import parse_trees
from grader.engine.symbols import defects
from grader.generator import canonical_key, classics
from grader.resources import data_folder
from tests.support.naive import Naive

WRITTEN = tomllib.loads((data_folder("exercises") / "classics.toml").read_text(encoding="utf-8"))


def written_rules(name):
    lines = [line.split(" -> ") for line in WRITTEN[name]["grammar"].splitlines() if "->" in line]
    return [
        (left, tuple(symbol for symbol in right.split() if symbol != "ε"))
        for left, rights in lines
        for right in rights.split("|")
    ]


@pytest.mark.parametrize("name", WRITTEN)
def test_a_classic_is_read_as_written_and_is_in_its_stated_classes(name):
    classic, naive = classics()[name], Naive(written_rules(name))
    assert [(rule.left, rule.right) for rule in classic.grammar.rules] == written_rules(name)
    assert (naive.tightest(), naive.is_in("ll1")) == (classic.tightest, classic.ll1)
    assert defects(classic.grammar) == []
    if classic.ambiguous_sentence:
        assert len(parse_trees(classic.grammar, classic.ambiguous_sentence.split())) == 2


def test_the_classics_differ_and_cover_every_class():
    found = classics().values()
    assert len({canonical_key(classic.grammar) for classic in found}) == len(found) >= 25
    assert {classic.tightest for classic in found} == {"lr0", "slr", "lalr", "clr", "not-lr1"}
