"""State names are free, and faults stay where they are."""

import pytest

from grader.engine.automata import METHODS
from grader.engine.grammar import Grammar, PrecedenceLevel
from grader.engine.tables import lr_table
from tests.support.lr_rates import blamed, three_slips
from tests.support.lr_rates import mark_table as mark
from tests.support.tables import classroom_tables, redirect, renumber, slip, target_of


def filled(table):
    return sum(bool(cell) for row in table.values() for cell in row.values())


@pytest.mark.parametrize("method", METHODS)
def test_any_renaming_and_reordering_earns_full_marks(method):
    for grammar, _, rows, random in classroom_tables(method, 60, "renaming", states=(2, 60)):
        report = mark(grammar, method, renumber(rows, random)[0])
        assert (report.score, report.findings) == (1, ())


@pytest.mark.parametrize("method", METHODS)
def test_states_that_precedence_cuts_off_are_matched_too(method):
    for plain, _, _, random in classroom_tables(method, 60, "precedence"):
        levels = [
            PrecedenceLevel(random.choice(["left", "nonassoc"]), (t,)) for t in plain.terminals
        ]
        grammar = Grammar.from_rules([rule[1:3] for rule in plain.rules], precedence=levels)
        rows = [
            {symbol: set(map(str, cell)) for symbol, cell in row.items()}
            for row in lr_table(grammar, method).rows
        ]
        assert mark(grammar, method, renumber(rows, random)[0]).score == 1, str(grammar)


def test_three_slips_cost_three_cells():
    counts = three_slips(100)
    assert counts["at_most_three"] / counts["tables"] >= 0.995
    assert counts["exactly_those"] / counts["tables"] >= 0.98
    assert counts["named"] / counts["findings"] < 0.05
    assert counts["explained"] == counts["findings"]


@pytest.mark.parametrize("method", METHODS)
def test_one_slip_costs_one_cell(method):
    for grammar, naive, rows, random in classroom_tables(method, 40, "one slip"):
        table, names = renumber(rows, random)
        ((name, symbol),) = slip(table, naive, random, 1)
        cells = sum(map(len, rows)) + (symbol not in rows[names.index(name)])
        report = mark(grammar, method, table)
        assert blamed(report) == {(name, symbol)}
        assert report.score == pytest.approx(1 - 1 / cells)


@pytest.mark.parametrize("method", METHODS)
def test_a_missing_state_costs_its_own_cells(method):
    for grammar, _, rows, random in classroom_tables(method, 60, "missing"):
        table, names = renumber(rows, random)
        total, name = filled(table), random.choice(names[1:])
        lost = table.pop(name)
        report = mark(grammar, method, table)
        assert blamed(report) == {(name, symbol) for symbol in lost}
        assert report.score == pytest.approx(1 - len(lost) / total)
        assert any(f"State {name} is missing" in summary.why for summary in report.summaries)


@pytest.mark.parametrize("method", METHODS)
def test_a_duplicated_state_costs_its_own_cells(method):
    for grammar, _, rows, random in classroom_tables(method, 60, "duplicate"):
        table, names = renumber(rows, random)
        name = random.choice(names[1:])
        table["999"] = dict(table[name])
        for row in table.values():
            for symbol in sorted(row):
                if random.random() < 0.5:
                    row[symbol] = {redirect(action, {name: "999"}) for action in row[symbol]}
        report = mark(grammar, method, table)
        assert blamed(report) in [
            {(row, symbol) for symbol in table[name]} for row in (name, "999")
        ]
        assert all("duplicates" in finding.why for finding in report.findings)


@pytest.mark.parametrize("method", METHODS)
def test_merged_states_spread_no_blame(method):
    tried = contained = 0
    for grammar, _, rows, random in classroom_tables(method, 70, "merged"):
        table, names = renumber(rows, random)
        entered_on = {
            target_of(action): symbol
            for row in table.values()
            for symbol, cell in row.items()
            for action in cell
        }
        twins = [
            (a, b)
            for a in names[1:]
            for b in names[1:]
            if a != b and entered_on[a] == entered_on[b]
        ]
        if not twins:
            continue
        kept, gone = random.choice(twins)
        cells = max(len(table[kept]), len(table[gone]))
        table[kept] = table.pop(gone) | table[kept]
        for row in table.values():
            row.update({s: {redirect(a, {gone: kept}) for a in cell} for s, cell in row.items()})
        report = mark(grammar, method, table)
        assert report.score < 1
        tried += 1
        contained += (
            {row for row, _ in blamed(report)} == {kept}
            and len(report.findings) <= cells
            and any("merged" in finding.why for finding in report.findings)
        )
    assert contained / tried >= 0.98


@pytest.mark.parametrize("method", METHODS)
def test_nothing_and_everything_earn_next_to_nothing(method):
    for grammar, naive, rows, random in classroom_tables(method, 10, "gaming"):
        table, names = renumber(rows, random)
        every = {f"r{number}" for number in range(1, len(naive.rules))} | {"acc", f"s{names[1]}"}
        stuffed = {name: dict.fromkeys([*naive.terminals, "$"], every) for name in table}
        one_row = {"0": {t: {"s0"} for t in naive.terminals} | {s: {"0"} for s in rows[0]}}
        assert mark(grammar, method, {}).score == 0
        assert mark(grammar, method, stuffed).score == 0
        assert mark(grammar, method, one_row).score < 0.5
