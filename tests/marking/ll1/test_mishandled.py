"""The input that a wrong table is said to mishandle is checked by trying every string."""

from itertools import product
from random import Random

from grader.marking.ll1.mishandled import shortest_mishandled
from grader.notation.answers import Prediction
from tests.support.grammars import EXPRESSION, EXPRESSION_LL, build, random_grammars
from tests.support.set_students import Student


def table_of(grammar):
    cells = Student(grammar).table().items()
    return {place: frozenset(Prediction(place[0], r) for r in rights) for place, rights in cells}


def accepts(grammar, table, tokens):
    """Grows the set of (symbol, from, to) that the table can parse, so left recursion is no bar."""
    text = (*tokens, "$")
    spans = {(token, at): {at + 1} for at, token in enumerate(tokens)}
    grew = True
    while grew:
        grew = False
        for name, at in product(grammar.nonterminals, range(len(text))):
            for entry in table.get((name, text[at]), ()):
                ends = {at}
                for symbol in entry.right:
                    ends = {to for end in ends for to in spans.get((symbol, end), ())}
                grew |= not ends <= spans.setdefault((name, at), set())
                spans[name, at] |= ends
    return len(tokens) in spans.get((grammar.start, 0), ())


def test_the_input_is_mishandled_and_no_shorter_one_is():
    random, witnessed = Random(1), 0
    for grammar in random_grammars(120, "mishandled", terminals=3):
        right = table_of(grammar)
        place = random.choice(sorted(right))
        invented = Prediction(place[0], tuple(random.choices(grammar.terminals, k=2)))
        given = {**right, place: random.choice([frozenset(), frozenset({invented})])}
        search = shortest_mishandled(grammar, given, right)
        found = search.found.get(place)
        if found:
            witnessed += 1
            assert accepts(grammar, given, found.tokens) == found.accepted
            assert accepts(grammar, right, found.tokens) != found.accepted
        clear = len(found.tokens) - 1 if found else search.gave_up_after
        for length in range(min(4 if clear is None else clear, 4) + 1):
            for tokens in product(grammar.terminals, repeat=length):
                assert accepts(grammar, given, tokens) == accepts(grammar, right, tokens)
    assert witnessed > 80


def without(table, *places):
    return {place: cell for place, cell in table.items() if place not in places}


def test_each_cell_gets_an_input_that_uses_it():
    grammar = build(EXPRESSION_LL)
    right = table_of(grammar)
    search = shortest_mishandled(grammar, without(right, ("E'", ")"), ("T'", "*")), right)
    assert {place: found.tokens for place, found in search.found.items()} == {
        ("E'", ")"): ("(", "id", ")"),
        ("T'", "*"): ("id", "*", "id"),
    }


def test_left_recursion_hangs_nothing():
    grammar = build(EXPRESSION)
    right = table_of(grammar)
    given = {**right, ("E", "id"): frozenset({Prediction("E", ("T",))})}
    found = shortest_mishandled(grammar, given, right).found["E", "id"]
    assert str(found) == "Your table rejects the input id + id, which it should accept."


def test_a_search_that_cannot_end_says_that_it_gave_up():
    grammar = build("S -> S S | a | ε")
    right = table_of(grammar)
    search = shortest_mishandled(grammar, without(right, ("S", "$")), right)
    assert search.gave_up_after is not None
