"""Scores and reasons of derivation, parse-tree and ambiguity, counted from the marking rules."""

import json
from random import Random

import pytest

import grader
from grader import InputError
from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar
from grader.kinds.part import Part, varied_options
from grader.marking.feedback import at_level
from tests.support.grammars import build

SUM = "E -> E + T | T\nT -> T * id | id"
SENTENCE = "id + id * id"
TWO_WAYS = "E -> E + E | id"
LEFT = "E(E(E(id) + E(id)) + E(id))"
RIGHT = "E(E(id) + E(E(id) + E(id)))"
PADDABLE = "S -> S S | S | ε | a S b | c"


def faults(report):
    return [(finding.row, finding.verdict) for finding in report.findings]


@pytest.mark.parametrize(
    ("steps", "expected", "score", "why"),
    [
        ("E+T T+T id+T id+id*id", ("4", "wrong"), 4 / 5, "id + T * id comes between"),
        ("E+T T*T id+T id+T*id id+id*id", ("2", "wrong"), 4 / 5, "No single rule turns E + T"),
        ("E+T T+T T+T*id id+T*id id+id*id", ("3", "wrong"), 4 / 5, "leftmost nonterminal is T"),
        ("E+T T+T id+T id+id", ("4", "wrong"), 3 / 5, "cannot be derived"),
        ("E+T T+T id+T", ("4", "missing"), 3 / 5, "stops at id + T"),
        ("E+T T+T id+T id+T*id id+id*id id", ("6", "extra"), 5 / 6, "no nonterminal left"),
        ("id+id*id", ("1", "wrong"), 0, "skips ahead by 5 steps"),
    ],
)
def test_a_faulty_derivation(steps, expected, score, why):
    answer = " => ".join(["E", *steps.split()])
    report = grader.grade(SUM, "derivation", answer, input=SENTENCE, order="leftmost")
    assert (faults(report), report.score) == ([expected], pytest.approx(score))
    assert report.findings[0].column == "form" and why in report.findings[0].why


def test_the_other_order_is_named():
    answer = "E => E+T => E+T*id => E+id*id => T+id*id => id+id*id"
    report = grader.grade(SUM, "derivation", answer, input=SENTENCE, order="leftmost")
    assert report.score == 3 / 5 and "is a rightmost derivation" in report.summaries[0].hint
    assert grader.grade(SUM, "derivation", answer, input=SENTENCE).correct


@pytest.mark.parametrize(
    ("tree", "expected", "score", "why"),
    [
        ("E(T(id) + T(T(id) * id))", ("1", "wrong"), 4 / 5, "One node is left out"),
        ("E(E(T(id)) + T(E(id) * id))", ("5", "wrong"), 4 / 5, "This node should be T"),
        ("E(E(T(id)) + T(T * id))", ("5", "missing"), 4 / 5, "cannot be a leaf"),
        ("E(E(T(id)) + T(id))", ("leaves", "wrong"), 4 / 5, "The leaves are id + id, not"),
        ("E(id + id * id)", ("1", "wrong"), 0, "no rule E -> id + id * id"),
    ],
)
def test_a_faulty_tree_is_drawn_back(tree, expected, score, why):
    report = grader.grade(SUM, "parse-tree", tree, input=SENTENCE)
    assert (faults(report), report.score) == ([expected], pytest.approx(score))
    assert why in report.findings[0].why
    (drawn,) = at_level(report.to_dict(), "score")["trees"]
    assert drawn["symbol"] == "E" and expected[0] in report.sheets[0].rows


@pytest.mark.parametrize(
    ("kind", "answer"),
    [
        ("derivation", " => ".join(["S" * n for n in range(1, 40)] + ["aaaacbbbb"])),
        ("derivation", "S => " * 40 + "aaaacbbbb"),
        ("parse-tree", "S(" * 40 + "a a a a c b b b b" + ")" * 40),
        ("parse-tree", "S(S(ε) " * 40 + "S(a a a a c b b b b)" + ")" * 40),
        ("parse-tree", "S(a " * 40 + "S(c)" + " b)" * 40),
    ],
    ids=range(5),
)
def test_padding_does_not_pay(kind, answer):
    assert grader.grade(PADDABLE, kind, answer, input="a a a a c b b b b").score <= 0.2


@pytest.mark.parametrize(
    ("lines", "score", "count"),
    [
        ([LEFT, RIGHT], 1, 0),
        (["id + id + id"], 0.25, 2),
        (["id + id + id", LEFT], 0.5, 1),
        (["id + id + id", LEFT, LEFT], 0.5, 1),
        (["id + id + id", LEFT, "E(E(E(id) + id) + E(id))"], 0.5, 1),
        (["id + id + id", LEFT, "E(E(id) + E(E(id) + id))"], 0.9, 1),
        (["id + id", LEFT, RIGHT], 0.75, 1),
        (["id", "E(id)"], 0, 2),
        (["id +", "E(id +)"], 0, 1),
        (
            [
                "E => E+E => E+E+E => id+E+E => id+id+E => id+id+id",
                "E => E+E => E+id => E+E+id => E+id+id => id+id+id",
            ],
            0.5,
            1,
        ),
    ],
)
def test_a_proof_of_ambiguity_is_checked(lines, score, count):
    report = grader.grade(TWO_WAYS, "ambiguity", "\n".join(lines))
    assert (report.score, len(report.findings)) == (pytest.approx(score), count)


def test_a_sentence_that_is_set_earns_nothing_itself():
    options = {"input": "id + id + id"}
    assert grader.grade(TWO_WAYS, "ambiguity", "id + id + id", **options).score == 0
    assert grader.grade(TWO_WAYS, "ambiguity", LEFT, **options).score == pytest.approx(1 / 3)
    assert len(grader.grade(TWO_WAYS, "ambiguity", f"{RIGHT}\n{LEFT}", **options).trees) == 2


DOUBLING = "S -> A0 a | A0 a\n" + "".join(f"A{n} -> A{n + 1} A{n + 1}\n" for n in range(40))


@pytest.mark.parametrize(
    ("grammar", "kind", "options", "cause"),
    [
        (SUM, "derivation", {}, "Set the option input"),
        (SUM, "parse-tree", {"input": "id + + id"}, "not a sentence"),
        (SUM, "ambiguity", {}, "Choose an ambiguous grammar"),
        (TWO_WAYS, "ambiguity", {"input": "id + id"}, "only one parse tree"),
        (DOUBLING + "A40 -> ε", "parse-tree", {"input": "a"}, "the limit is 300"),
        (DOUBLING + "A40 -> ε | A41\nA41 -> ε", "ambiguity", {}, "300 inner nodes"),
    ],
    ids=range(6),
)
def test_an_exercise_that_cannot_be_done_is_refused(grammar, kind, options, cause):
    with pytest.raises(InputError, match=cause):
        grader.solve(grammar, kind, **options)


def test_a_search_that_gives_up_says_so():
    grammar = "S -> S S S S | S S S | S S | a | ε"
    with pytest.raises(LimitError, match="gave up after 400,000 steps"):
        grader.solve(grammar, "derivation", input="a " * 100)


@pytest.mark.parametrize("kind", ["derivation", "parse-tree"])
def test_the_deepest_tree_that_is_allowed_is_solved_and_marked(kind):
    part = Part(build("S -> A; A -> B; B -> a S | b"), kind, {"input": "a " * 99 + "b"})
    assert part.size() == 300
    for format in ("text", "json"):
        report = part.mark(part.solution().render(format)).report
        assert report.correct and json.dumps(report.to_dict())


@pytest.mark.parametrize("terminals", ["([,", ")]{", "*->", "=:;", "\\_^", ["if", "a b", "=>"]])
@pytest.mark.parametrize(
    "kind", ["derivation", "parse-tree", "ambiguity", "handle", "valid-items", "rewrite-ll1"]
)
def test_solutions_read_back_over_terminals_that_look_like_notation(kind, terminals):
    a, b, c = terminals
    operand = "T" if kind == "rewrite-ll1" else "S"
    rules = [("S", ["S", a, operand]), ("S", ["T"]), ("T", [b, "T"]), ("T", [c])]
    grammar = Grammar.from_rules(rules)
    part = Part(grammar, kind, varied_options(grammar, kind, {}, Random(0)))
    for format in ("text", "json", "csv", "markdown", "latex"):
        assert part.mark(part.solution().render(format)).report.correct, format


def test_chosen_sentences_take_about_nine_steps():
    grammars = [build(str(generated)) for generated in grader.generate("slr", 12, seed=1)]
    options = [varied_options(grammar, "derivation", {}, Random(0)) for grammar in grammars]
    sizes = [Part(g, "derivation", o).size() for g, o in zip(grammars, options, strict=True)]
    assert sum(6 <= size <= 11 for size in sizes) >= 0.8 * len(sizes), sorted(sizes)
    assert options[0] == varied_options(grammars[0], "derivation", {}, Random(0))


def test_the_solution_tree_grows_one_rule_a_frame():
    part = Part(build(SUM), "parse-tree", {"input": "id + id"})
    frames = part.kind.playback(part.problem).frames
    grown = [" ".join(frame.forest[0].frontier()) for frame in frames]
    assert grown == ["E + T", "T + T", "id + T", "id + id"]
    assert frames[-1][:3] == ("T $", "id $", "T -> id")
