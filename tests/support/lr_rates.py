"""How often marking gets simulated students right. Tests take small samples, benchmarks large."""

from collections import Counter

from grader.engine.automata import METHODS
from grader.marking.items.mark import mark_item_sets
from grader.marking.lr.table import mark_lr_table
from tests.support.lr_students import can_make
from tests.support.tables import as_answer, as_items, classroom_tables, renumber, slip


def mark_table(grammar, method, table):
    return mark_lr_table(grammar, method, as_answer(table), {}, 1.0)


def mark_items(grammar, method, answer, all_transitions=False):
    return mark_item_sets(grammar, method, answer, {}, 1.0, all_transitions)


def blamed(report):
    return {(finding.row, finding.column) for finding in report.findings}


def three_slips(count):
    """Counts over that many tables of each method."""
    counts = Counter()
    for method in METHODS:
        for grammar, naive, rows, random in classroom_tables(method, count, "sample"):
            table, _ = renumber(rows, random)
            slipped = slip(table, naive, random, 3)
            report = mark_table(grammar, method, table)
            counts.update(
                tables=1,
                at_most_three=len(report.findings) <= 3,
                exactly_those=blamed(report) == slipped,
                findings=len(report.findings),
                named=sum(finding.mistake is not None for finding in report.findings),
                explained=sum(bool(f.why and f.hint) for f in report.findings),
            )
    return counts


def item_slips(count):
    """How many answers had one slip, and in how many it was given a name."""
    tried = named = 0
    for method in ("lr0", "lalr", "clr"):
        for grammar, naive, _, random in classroom_tables(method, count, "sample"):
            answer = as_items(grammar, naive, method, random)
            items = random.choice(list(answer.states.values())).items
            item = random.choice(list(items))
            if method == "lr0" or random.random() < 0.5:
                del items[item]
            else:
                items[item] ^= {random.choice(grammar.lookaheads)}
            tried += 1
            named += any(f.mistake for f in mark_items(grammar, method, answer).findings)
    return tried, named


def table_report(grammar, asked, student, built, random):
    return mark_table(grammar, asked, renumber(student.lr_table(built), random)[0])


def items_report(grammar, asked, student, built, random):
    return mark_items(grammar, asked, as_items(grammar, student, built, random))


def recognition(report_on, case, count):
    """In how many answers the mistake changed something, and in how many it was named."""
    mistake, asked, student, built = case
    changed = told = 0
    for grammar, _, _, random in classroom_tables(asked, count, "sample", suits=can_make(mistake)):
        report = report_on(grammar, asked, student.of(grammar), built, random)
        changed += bool(report.findings)
        told += any(summary.mistake == mistake for summary in report.summaries)
    return changed, told
