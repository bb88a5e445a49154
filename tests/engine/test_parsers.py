"""Our parsers accept just what Lark's Earley parser accepts, and every search ends."""

from itertools import product
from random import Random

import pytest
from lark import Lark, LarkError

from grader import generate
from grader.engine.automata import METHODS
from grader.engine.errors import LimitError
from grader.engine.language import near_misses, sample_sentences
from grader.engine.operators import relations
from grader.engine.parsers import forests
from grader.engine.parsers.base import accepts, run
from grader.engine.parsers.ll import DescentParser, FirstChoice, PredictiveParser, RecoveringParser
from grader.engine.parsers.lr import TableParser
from grader.engine.parsers.precedence import PrecedenceParser
from grader.engine.parsers.shift_reduce import ShiftReduceParser
from grader.notation.grammars import read_grammar
from tests.support.grammars import EXPRESSION, build, random_grammars
from tests.support.naive import Naive
from tests.support.trace_students import precedence_cells, suitable


def generated(target, count=8):
    return [read_grammar(str(grammar)).grammar for grammar in generate(target, count, seed=3)]


def verdicts(grammar):
    """Every short string, and longer sentences and near misses, with Lark's verdict on each."""
    letters = {terminal: chr(0x4E00 + n) for n, terminal in enumerate(grammar.terminals)}
    names = {left: f"n{n}" for n, left in enumerate(grammar.nonterminals)}
    names |= {terminal: f'"{letter}"' for terminal, letter in letters.items()}
    rules = [
        f"{names[left]}: {' | '.join(' '.join(map(names.get, r.right)) for r in alternatives)}"
        for left, alternatives in grammar.alternatives.items()
        if left in names
    ]
    earley = Lark("\n".join(rules), start=names[grammar.start], parser="earley", ambiguity="forest")
    random = Random(str(grammar))
    short = [string for n in range(3) for string in product(grammar.terminals, repeat=n)]
    longer = sample_sentences(grammar, random, 12, 1, 9) + near_misses(grammar, random, 12, 1, 9)
    found = {}
    for tokens in short + longer:
        try:
            earley.parse("".join(map(letters.get, tokens)))
            found[tokens] = True
        except LarkError:
            found[tokens] = False
    assert set(found.values()) == {True, False}
    return found


def parse(parser, tokens):
    return run(parser, parser.start(tokens))


@pytest.mark.parametrize("method", METHODS)
def test_lr_parsers_accept_what_earley_accepts(method):
    for grammar in generated(method):
        parser = TableParser(grammar, method)
        for tokens, verdict in verdicts(grammar).items():
            steps = parse(parser, tokens)
            assert accepts(steps) == verdict, (str(grammar), tokens)
            if verdict:
                (tree,) = list(forests.bottom_up(steps))[-1]
                assert (tree.symbol, tree.frontier()) == (grammar.start, tokens)


def test_top_down_parsers_accept_what_earley_accepts():
    for grammar in generated("ll1", 12):
        for tokens, verdict in verdicts(grammar).items():
            steps = parse(PredictiveParser(grammar), tokens)
            assert accepts(steps) == verdict, (str(grammar), tokens)
            assert accepts(parse(DescentParser(grammar), tokens)) == verdict
            recovering = RecoveringParser(grammar)
            moves = run(FirstChoice(recovering), recovering.start(tokens))
            assert any(move.kind in ("skip", "pop") for _, move in moves) != verdict
            if verdict:
                assert list(forests.top_down(grammar, steps))[-1][0].frontier() == tokens


def test_shift_reduce_accepts_what_earley_accepts_whatever_the_conflicts():
    def suits(grammar):
        has_no_empty_rule = all(rule.right for rule in grammar.rules)
        return has_no_empty_rule and not Naive.of(grammar).is_in("lalr")

    for grammar in random_grammars(10, "conflicts", suits):
        for tokens, verdict in verdicts(grammar).items():
            assert accepts(ShiftReduceParser(grammar, tokens).solution) == verdict


def test_precedence_relations_are_those_of_the_definition_and_parse_every_sentence():
    signs = {"⋖": "<", "≐": "=", "⋗": ">"}
    for grammar, naive in suitable("precedence-trace", 20):
        ours = {pair: set(map(signs.get, cell)) for pair, cell in relations(grammar).items()}
        assert ours == precedence_cells(naive), str(grammar)
        for tokens in sample_sentences(grammar, Random(1), 8):
            assert accepts(parse(PrecedenceParser(grammar), tokens)), (str(grammar), tokens)


@pytest.mark.parametrize(
    ("rules", "text", "verdict"),
    [
        ("S -> T; T -> T | t", "t", True),
        ("S -> T; T -> T | t", "t t", False),
        ("S -> S S | a | ε", "a a a a a a", True),
        ("S -> A S b | c; A -> ε", "c b b", True),
    ],
)
def test_cycles_and_empty_rules_do_not_keep_a_parse_from_being_found(rules, text, verdict):
    assert accepts(parse(TableParser(build(rules), "slr"), text.split())) == verdict


def test_a_search_with_no_end_says_that_it_gave_up():
    with pytest.raises(LimitError, match="gave up at its limit"):
        parse(TableParser(build("S -> A S b | c; A -> ε"), "slr"), ["c", "c"])


def test_the_textbook_run():
    steps = parse(TableParser(build(EXPRESSION), "slr"), ["id", "*", "id", "+", "id"])
    reductions = [move.production.number for _, move in steps if move.production]
    assert (len(steps), reductions) == (14, [6, 4, 6, 3, 2, 6, 4, 1])
