"""The input that a wrong table is said to mishandle is mishandled, and none shorter is."""

import re
from itertools import product

import pytest

from grader.marking.lr.table import mark_lr_table
from tests.support.grammars import DANGLING_ELSE, EXPRESSION, build
from tests.support.naive import Naive
from tests.support.tables import as_answer, classroom_tables, renumber, slip


def parse(naive, table, start, tokens):
    """The reductions of a plain LR parser, or None if it does not accept."""
    stack, rest, reductions = [start], [*tokens, "$"], []
    for _ in range(300):
        (action,) = table[stack[-1]].get(rest[0]) or ["error"]
        if action == "acc":
            return reductions
        if action[0] == "s" and rest[0] != "$":
            rest.pop(0)
        if action[0] == "s":
            stack.append(action[1:])
            continue
        if action == "error":
            return None
        left, right = naive.rules[int(action[1:])]
        stack = stack[: len(stack) - len(right)] if len(right) < len(stack) else []
        if not stack or not table[stack[-1]].get(left):
            return None
        stack += table[stack[-1]][left]
        reductions.append(action)
    return None


@pytest.mark.parametrize("method", ["slr", "clr"])
def test_against_trying_every_input(method):
    shown = 0
    for grammar, naive, rows, random in classroom_tables(method, 250, "examples"):
        if not naive.is_in(method):
            continue
        table, names = renumber(rows, random)
        right = {name: dict(row) for name, row in table.items()}
        slip(table, naive, random, 1)
        report = mark_lr_table(grammar, method, as_answer(table), {}, 1.0)
        remarks = " ".join(summary.why for summary in report.summaries)
        found = re.search(r"the (?:empty input|input (.*?)(?:,| with))", remarks)
        tokens = tuple((found[1] or "").split()) if found else None
        inputs = [w for length in range(5) for w in product(naive.terminals, repeat=length)]
        mishandled = [
            word
            for word in [*inputs, tokens or ()]
            if parse(naive, table, names[0], word) != parse(naive, right, names[0], word)
        ]
        assert tokens in mishandled if found else not mishandled
        if mishandled:
            assert len(tokens) == len(mishandled[0])
            shown += 1
    assert shown > 20


def textbook_table(text, method):
    naive = Naive.of(text)
    return {str(state): row for state, row in enumerate(naive.lr_table(method))}, naive


def test_each_missing_cell_gets_its_own_input():
    table, naive = textbook_table(EXPRESSION, "slr")
    after_id = naive.collection("slr")[1][0, "id"]
    del table[str(after_id)][")"], table[str(after_id)]["*"]
    report = mark_lr_table(build(EXPRESSION), "slr", as_answer(table), {}, 1.0)
    assert [re.search(r"rejects the input (.*),", f.why)[1] for f in report.findings] == [
        "id * id",
        "( id )",
    ]
    assert all("is in FOLLOW(F)" in finding.why for finding in report.findings)


def test_a_conflict_is_shown_with_a_prefix_and_its_items():
    table, _ = textbook_table(DANGLING_ELSE, "lalr")
    row = next(row for row in table.values() if len(row.get("e", ())) == 2)
    row["e"] = {max(row["e"])}
    (finding,) = mark_lr_table(build(DANGLING_ELSE), "lalr", as_answer(table), {}, 1.0).findings
    assert finding.mistake == "conflict-hidden"
    assert (
        "After the prefix i S, with e next, S -> i S • e S shifts and S -> i S • reduces."
        in finding.why
    )
