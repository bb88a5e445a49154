"""Item sets are matched by their items, and each faulty item is one finding."""

import pytest

from grader.engine.grammar import Conventions
from tests.support.grammars import EXPRESSION, TWO_CS, build
from tests.support.lr_rates import item_slips, items_report, recognition
from tests.support.lr_rates import mark_items as mark
from tests.support.lr_students import ITEM_MISTAKES
from tests.support.naive import Naive
from tests.support.tables import as_items, classroom_tables

METHODS = ("lr0", "clr", "lalr")


def textbook(text, method, transitions=False):
    grammar, naive = build(text), Naive.of(text)
    return grammar, as_items(grammar, naive, method, transitions=transitions)


def find(answer, text):
    return next(
        (name, item)
        for name, state in answer.states.items()
        for item in state.items
        if str(item) == text
    )


@pytest.mark.parametrize("method", METHODS)
def test_any_renaming_and_reordering_earns_full_marks(method):
    for grammar, naive, _, random in classroom_tables(method, 40, "items", states=(2, 40)):
        answer = as_items(grammar, naive, method, random, transitions=True)
        report = mark(grammar, method, answer, all_transitions=True)
        assert (report.score, report.findings) == (1, ())


@pytest.mark.parametrize("method", METHODS)
def test_a_forgotten_item_costs_one_item(method):
    for grammar, naive, _, random in classroom_tables(method, 60, "forgotten"):
        answer = as_items(grammar, naive, method, random)
        total = sum(len(state.items) for state in answer.states.values())
        name = random.choice([n for n, state in answer.states.items() if len(state.items) > 1])
        item = random.choice(list(answer.states[name].items))
        del answer.states[name].items[item]
        report = mark(grammar, method, answer)
        (finding,) = report.findings
        assert (finding.column, finding.verdict) == (str(item), "missing")
        # What is left may equal another state, and then either of the two can take the blame.
        assert answer.states[finding.row].items == answer.states[name].items
        assert report.score == pytest.approx(1 - 1 / total)


def test_wrong_lookaheads_earn_half():
    grammar, answer = textbook(TWO_CS, "lalr")
    name, item = find(answer, "C -> c C •")
    answer.states[name].items[item] -= {"d"}
    report = mark(grammar, "lalr", answer)
    (finding,) = report.findings
    assert (finding.given, finding.expected) == (("C -> c C •, c / $",), ("C -> c C •, c / d / $",))
    assert finding.why == (
        "d is a lookahead here because it begins C, which follows C in S -> • C C (state 0)."
    )
    assert report.score == pytest.approx(1 - 0.5 / 14)


def test_a_missing_or_duplicated_state_costs_its_items():
    grammar, answer = textbook(EXPRESSION, "lr0", transitions=True)
    name, _ = find(answer, "T -> T * • F")
    state = answer.states.pop(name)
    report = mark(grammar, "lr0", answer)
    assert [(f.row, f.verdict) for f in report.findings] == [("?1", "missing")] * 3
    assert "reached by T *" in report.summaries[0].why
    answer.states.update({name: state, "again": state})
    report = mark(grammar, "lr0", answer)
    assert [(f.row, f.verdict) for f in report.findings] == [("again", "extra")] * 3
    assert f"duplicates your state {name}" in report.summaries[0].why


def test_transitions_are_marked_where_given_or_asked_for():
    grammar, answer = textbook(EXPRESSION, "lr0", transitions=True)
    right = answer.states["0"].transitions["id"]
    answer.states["0"].transitions["id"] = "0"
    del answer.states["0"].transitions["E"]
    (finding,) = mark(grammar, "lr0", answer).findings
    assert (finding.row, finding.column, finding.expected) == ("0", "goto(id)", (right,))
    asked = mark(grammar, "lr0", answer, all_transitions=True)
    assert {f.column: f.verdict for f in asked.findings} == {
        "goto(id)": "wrong",
        "goto(E)": "missing",
    }


@pytest.mark.parametrize("method", METHODS)
def test_kernels_only(method):
    grammar, full = textbook(EXPRESSION, method)
    _, kernels = textbook(EXPRESSION, method)
    for state in kernels.states.values():
        for item in [item for item in state.items if item.dot == 0 and item.production.number]:
            del state.items[item]
    asked = grammar.with_conventions(Conventions(kernel_only=True))
    assert mark(asked, method, kernels).correct
    assert mark(asked, method, full).correct
    assert mark(asked, method, full).warnings
    assert {f.mistake for f in mark(grammar, method, kernels).findings} == {"closure-incomplete"}


@pytest.mark.parametrize("case", ITEM_MISTAKES, ids=lambda case: f"{case[0]} {case[1]}")
def test_the_mistake_is_named(case):
    changed, told = recognition(items_report, case, 30)
    assert changed >= 5
    assert told / changed >= 0.95


def test_a_slip_is_rarely_named():
    tried, named = item_slips(50)
    assert named / tried < 0.05
