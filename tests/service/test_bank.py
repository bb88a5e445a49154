from functools import partial

import pytest

from grader.engine.errors import InputError
from grader.generator import generate
from grader.service import bank
from grader.service.bank import BankQuery, FillSpec
from grader.service.errors import Conflict, Forbidden, NotFound
from grader.service.jobs.queue import LeaseLost, claim, next_due
from grader.service.jobs.runner import drain, run_next
from grader.service.values import Paging
from tests.support.generated import in_class, rules_in
from tests.support.naive import Naive
from tests.support.service import on_both_databases


def start(course, count, seed=1, **request):
    spec = FillSpec(generate={"target": "slr", **request}, count=count, seed=seed)
    return bank.start_fill(course.service, course.instructor, spec).id


def state(course, fill_id):
    fill = bank.get_fill(course.service, course.instructor, fill_id)
    return fill.status, fill.added


def found(course, **query):
    page = bank.search(course.service, course.instructor, BankQuery(**query))
    return [row.grammar for row in page.items]


@on_both_databases
def test_a_fill_goes_slice_by_slice_and_shows_its_progress(course):
    fill_id = start(course, bank.SLICE + 3)
    assert state(course, fill_id) == ("running", 0)
    run_next(course.service, "bulk")
    assert state(course, fill_id) == ("running", bank.SLICE)
    drain(course.service)
    assert state(course, fill_id) == ("done", bank.SLICE + 3)
    assert len(set(found(course))) == bank.SLICE + 3


def test_a_grammar_is_stored_once_whatever_its_names(course):
    start(course, 5)
    drain(course.service)
    assert set(found(course)) == set(map(str, generate("slr", 5, seed=1)))
    again = start(course, 5)
    drain(course.service)
    assert state(course, again) == ("done", 5)
    assert len(set(found(course))) == 10
    key = generate("slr", seed=1)[0].key
    assert found(course, key=key) == [str(generate("slr", seed=1)[0])]


@on_both_databases
def test_search_by_properties_and_in_pages(course):
    for target in ("lr0", "lalr", "ambiguous", "operator"):
        start(course, 6, target=target)
    drain(course.service)
    everything = found(course)
    naive = {text: Naive(rules_in(text)) for text in everything}

    def matching(test):
        expected = [text for text in everything if test(text)]
        assert 0 < len(expected) < len(everything)
        return expected

    for target in ("lr0", "lalr", "not-lr1", "not-ll1", "operator"):
        assert found(course, target=target) == matching(partial(in_class, target=target))
    assert found(course, epsilon=False, min_rules=6, max_rules=7) == matching(
        lambda text: "ε" not in text and len(text.splitlines()) in (6, 7)
    )
    assert found(course, target="lalr", max_states=12) == matching(
        lambda text: naive[text].tightest() == "lalr" and len(naive[text].lr_table("lalr")) <= 12
    )
    assert found(course, target="lalr", conflict_kind="shift/reduce") == matching(
        lambda text: (
            naive[text].tightest() == "lalr"
            and all(
                len(cell) == 1 or max(cell)[0] == "s"
                for row in naive[text].lr_table("slr")
                for cell in row.values()
            )
        )
    )
    counts = bank.count_by_target(course.service, course.instructor)
    assert (counts["lalr"], counts["ambiguous"], counts["clr"]) == (6, 6, 0)

    first = bank.search(course.service, course.instructor, BankQuery(limit=20))
    assert [row.grammar for row in first.items] + found(course, after=first.next) == everything
    row = first.items[0]
    assert bank.get_grammar(course.service, course.instructor, row.id) == row
    assert row.evidence["classes"]["tightest"] == naive[row.grammar].tightest()


def test_a_fill_that_runs_dry_keeps_what_it_found_and_says_why(course):
    fill_id = start(course, 40, max_rules=2, max_right_side=2)
    drain(course.service)
    fill = bank.get_fill(course.service, course.instructor, fill_id)
    assert (fill.status, fill.added) == ("failed", len(found(course)))
    assert fill.added > 0 and "max_rules=2" in fill.problem


def test_a_slice_that_runs_twice_counts_once(course):
    fill_id = start(course, 3)
    held = claim(course.service, "bulk", next_due(course.service, "bulk"))
    bank.fill(course.service, held)
    with pytest.raises(LeaseLost):
        bank.fill(course.service, held)
    assert (state(course, fill_id), len(found(course))) == (("done", 3), 3)


def test_a_fill_that_keeps_crashing_fails_visibly(course):
    fill_id = start(course, 3)
    held = claim(course.service, "bulk", next_due(course.service, "bulk"))
    with held.finish() as db:
        bank.give_up(db, held)
    assert state(course, fill_id) == ("failed", 0)


def test_only_its_author_stops_a_fill_and_one_person_has_few_running(course):
    ids = [start(course, 1) for _ in range(bank.MAX_RUNNING_FILLS)]
    with pytest.raises(Conflict, match="fills running"):
        start(course, 1)
    with pytest.raises(Forbidden):
        bank.stop_fill(course.service, course.add("Assistant", "assistant"), ids[0])
    for fill_id in ids:
        bank.stop_fill(course.service, course.instructor, fill_id)
    drain(course.service)
    fills = bank.list_fills(course.service, course.instructor, Paging()).items
    assert ({fill.status for fill in fills}, found(course)) == ({"stopped"}, [])


def test_what_is_plainly_wrong_is_refused_at_once(course):
    with pytest.raises(InputError, match="No grammar fits"):
        start(course, 1, min_rules=9, max_rules=3)
    with pytest.raises(InputError, match="Did you mean lalr"):
        found(course, target="larl")
    with pytest.raises(NotFound):
        bank.get_grammar(course.service, course.instructor, "0" * 32)


def test_students_are_kept_out(course):
    service, student, fill_id = course.service, course.add(), start(course, 1)
    for use_case, *arguments in (
        (bank.search, BankQuery()),
        (bank.get_grammar, "0" * 32),
        (bank.count_by_target,),
        (bank.list_classics,),
        (bank.start_fill, FillSpec(generate={"target": "slr"})),
        (bank.get_fill, fill_id),
        (bank.list_fills, Paging()),
        (bank.stop_fill, fill_id),
    ):
        with pytest.raises(Forbidden):
            use_case(service, student, *arguments)
