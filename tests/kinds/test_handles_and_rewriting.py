"""handle, valid-items and rewrite-ll1, on the examples of Aho et al., chapter 4."""

from random import Random

import pytest

import grader
from grader import InputError
from grader.kinds.part import Part, varied_options
from grader.marking.feedback import at_level
from tests.support.grammars import DANGLING_ELSE, EXPRESSION, EXPRESSION_LL, build


def faults(report):
    return [(finding.column, finding.verdict) for finding in report.findings]


@pytest.mark.parametrize(
    ("form", "production", "position"),
    [
        ("id * id", "F -> id", 1),
        ("F * id", "T -> F", 1),
        ("T * id", "F -> id", 3),
        ("T * F", "T -> T * F", 1),
        ("T", "E -> T", 1),
    ],
)
def test_the_handles_of_figure_4_26(form, production, position):
    solution = grader.solve(EXPRESSION, "handle", input=form).to_dict()
    assert solution["handles"] == [{"production": production, "position": position}]


@pytest.mark.parametrize(
    ("answer", "score", "expected", "why"),
    [
        ("F -> id at 5", 0.5, ("Position", "wrong"), "T * id + F, which is not right-sentential"),
        ("F -> id", 0.5, ("Position", "missing"), "id stands at 2 places"),
        ("T -> id at 3", 0.5, ("Production", "wrong"), "no rule T -> id"),
        ("E -> T at 1", 0, ("Production", "wrong"), "E * id + id, which is not"),
        ("position 3", 0, ("Production", "missing"), "ends with F -> id at position 3"),
    ],
)
def test_a_faulty_handle(answer, score, expected, why):
    report = grader.grade(EXPRESSION, "handle", answer, input="T * id + id")
    assert (report.score, faults(report)) == (score, [expected])
    assert why in report.findings[0].why


def test_either_handle_of_an_ambiguous_form_is_right():
    for answer in ("E -> E + E at 1", "E -> id at 5"):
        assert grader.grade("E -> E + E | id", "handle", answer, input="E + E + id").correct


def test_a_chosen_form_holds_right_sides_that_are_no_handle():
    grammar = build(EXPRESSION)
    for seed in range(5):
        options = varied_options(grammar, "handle", {}, Random(seed))
        assert len(Part(grammar, "handle", options).solution().steps()[-1].rows) >= 2


@pytest.mark.parametrize(
    ("answer", "score", "expected"),
    [
        ("T -> T*.F; F -> .(E); F -> .id", 1, []),
        ("yes; T -> T*.F; F -> .(E)", 3 / 4, [("F -> • id", "missing")]),
        ("T -> T*.F; F -> .(E); F -> .id; T -> .F", 4 / 5, [("T -> • F", "extra")]),
        ("no", 0, [("Viable", "wrong")]),
    ],
)
def test_the_valid_items_of_example_4_50(answer, score, expected):
    report = grader.grade(EXPRESSION, "valid-items", answer, input="E + T *")
    assert (report.score, faults(report)) == (score, expected)
    assert "F -> • id" not in str(at_level(report.to_dict(), "hints")["findings"])


def test_a_bare_yes_or_every_item_earns_next_to_nothing():
    grammar = build(EXPRESSION)
    every = [
        " ".join([rule.left, "->", *rule.right[:dot], "•", *rule.right[dot:]])
        for rule in grammar.rules
        for dot in range(len(rule.right) + 1)
    ]
    assert grader.grade(grammar, "valid-items", "yes", input="E + T *").score == 0
    assert grader.grade(grammar, "valid-items", "\n".join(every), input="E + T *").score == 4 / 19


def test_one_round_of_closure_is_named():
    report = grader.grade(EXPRESSION, "valid-items", "E->E+.T, T->.T*F, T->.F", input="E +")
    assert [finding.mistake for finding in report.findings] == ["closure-incomplete"] * 2


def test_only_the_kernel_is_marked_where_only_it_is_asked_for():
    answer = "T -> T*.F; F -> .id"
    assert grader.grade(EXPRESSION, "valid-items", answer, input="T *", kernel_only=True).correct


def test_a_string_that_is_no_viable_prefix():
    assert grader.grade(EXPRESSION, "valid-items", "no", input="( E ) *").correct
    report = grader.grade(EXPRESSION, "valid-items", "T -> T * . F", input="( E ) *")
    assert report.score == 0 and "a parser must reduce" in report.findings[0].why
    options = varied_options(build(EXPRESSION), "valid-items", {"faulty_input": True}, Random(0))
    assert grader.solve(EXPRESSION, "valid-items", **options).to_dict()["viable"] is False


def test_the_expression_grammar_becomes_grammar_4_2():
    assert grader.solve(EXPRESSION, "rewrite-ll1").render().strip() == EXPRESSION_LL


@pytest.mark.parametrize(
    ("grammar", "answer"),
    [
        (EXPRESSION, "E -> T X\nX -> + E | ε\nT -> F Y\nY -> * T | ε\nF -> ( E ) | id"),
        ("S -> S a | b", "Z -> b R\nR -> a R | ε"),
        ("S -> A a | b\nA -> S c", "S -> b R\nR -> c a R | ε"),
        ("S -> A a | b\nA -> A c | S d | ε", "S -> b R | C R\nR -> d C R | ε\nC -> c C | a"),
        ("S -> A a b\nA -> a | ε", "S -> a R\nR -> a b | b"),
        ("S -> a b c | a b d | a", "S -> a X\nX -> b Y | ε\nY -> c | d"),
        ("S -> T\nT -> T | t", "S -> t"),
    ],
)
def test_any_ll1_grammar_with_the_same_sentences_is_right(grammar, answer):
    assert grader.grade(grammar, "rewrite-ll1", answer).correct


@pytest.mark.parametrize(
    ("answer", "rows", "least", "most", "why"),
    [
        (EXPRESSION, ["E", "T"], 0, 0, "E is left-recursive, by E -> E + T"),
        ("E -> T R\nR -> + T R | ε", ["T"], 0.5, 0.5, "T is left-recursive"),
        ("E -> T + E | T\nT -> F * T | F", ["E", "T"], 0.5, 0.5, "begin with T"),
        (EXPRESSION_LL.replace("\nE' -> ε", ""), ["sentences"], 0.5, 0.75, "original derives id,"),
        (EXPRESSION_LL + "\nF -> ε", ["E'", "T'", "sentences"], 0, 0.75, "derives ε,"),
        ("E -> T\nT -> F", ["sentences"], 0, 0, "No shorter string"),
        ("E -> id", ["sentences"], 0, 0.02, "original derives"),
    ],
    ids=range(7),
)
def test_a_faulty_rewriting(answer, rows, least, most, why):
    report = grader.grade(EXPRESSION, "rewrite-ll1", answer)
    assert {finding.row for finding in report.findings} <= set(rows)
    assert least <= report.score <= most
    assert why in " ".join(finding.why for finding in report.findings)


def test_listing_the_short_sentences_is_not_enough():
    rules = ["S -> b R1", *(f"R{n} -> a R{n + 1} | ε" for n in range(1, 9)), "R9 -> ε"]
    (finding,) = grader.grade("S -> S a | b", "rewrite-ll1", "\n".join(rules)).findings
    assert finding.expected == ("b" + " a" * 9,)


def test_an_answer_too_rich_to_list_still_shows_what_it_gains():
    letters = "abcdfghijk"
    grammar = "S -> S z | " + " | ".join(letters)
    answer = "S -> ε | z S | " + " | ".join(f"{letter} S" for letter in letters)
    (finding,) = grader.grade(grammar, "rewrite-ll1", answer).findings
    assert finding.given == ("ε",)


@pytest.mark.parametrize(
    ("grammar", "kind", "options", "cause"),
    [
        (EXPRESSION, "handle", {"input": "id + T"}, "in no rightmost derivation"),
        (EXPRESSION, "handle", {"input": "E"}, "is the start symbol"),
        (EXPRESSION, "valid-items", {"input": "E - T"}, "- is not a symbol"),
        (EXPRESSION, "valid-items", {}, "Set the option input"),
        (EXPRESSION_LL, "rewrite-ll1", {}, "nothing to rewrite"),
        (DANGLING_ELSE, "rewrite-ll1", {}, "still clash on e"),
        ("S -> A | B\nA -> a A b | c\nB -> a B d | f", "rewrite-ll1", {}, "gave up"),
    ],
    ids=range(7),
)
def test_an_exercise_that_cannot_be_done_is_refused(grammar, kind, options, cause):
    with pytest.raises(InputError, match=cause):
        grader.solve(grammar, kind, **options)
