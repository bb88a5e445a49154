"""lr-trace, shift-reduce, ll1-trace and precedence-trace on the textbook's examples."""

from random import Random

import pytest

import grader
from grader import InputError
from grader.kinds.part import Part, varied_options
from grader.notation.grammars import read_grammar
from tests.support import grammars
from tests.support.grammars import EXPRESSION, EXPRESSION_LL, build
from tests.support.naive import Naive
from tests.support.tables import as_tsv, renumber
from tests.support.trace_students import ll_rows, lr_rows, precedence_cells, precedence_rows

AMBIGUOUS = "E -> E + E | E * E | id"
DECLARED = f"%left +\n%left *\n{AMBIGUOUS}"
# Figure 4.38 of Aho et al.
FIGURE = """\
0 | id * id + id $ | s5
0 5 | * id + id $ | r6
0 3 | * id + id $ | r4
0 2 | * id + id $ | s7
0 2 7 | id + id $ | s5
0 2 7 5 | + id $ | r6
0 2 7 10 | + id $ | r3
0 2 | + id $ | r2
0 1 | + id $ | s6
0 1 6 | id $ | s5
0 1 6 5 | $ | r6
0 1 6 3 | $ | r4
0 1 6 9 | $ | r1
0 1 | $ | acc"""


def faults(report):
    return [(finding.row, finding.column, finding.verdict) for finding in report.findings]


def lr(answer, **options):
    text = f"Stack | Input | Action\n{answer}"
    return grader.grade(EXPRESSION, "lr-trace", text, input="id * id + id", **options)


def written(rows):
    lines = ["Stack\tInput\tAction"]
    for row in rows:
        stack = " ".join(row.states or ("$", *row.symbols))
        rule = f"{row.rule[1]} -> {' '.join(row.rule[2]) or 'ε'}" if row.rule else row.target
        lines.append(f"{stack}\t{' '.join(row.input)} $\t{row.verb} {rule}")
    return "\n".join(lines)


def test_the_solution_is_the_textbooks():
    steps = grader.solve(EXPRESSION, "lr-trace", input="id*id+id").to_dict()["steps"]
    states = [" ".join(step["stack"].split()[::2]) for step in steps]
    assert states == [line.split(" | ")[0] for line in FIGURE.splitlines()]
    assert lr(FIGURE).correct


def test_a_state_keeps_one_name():
    report = lr(FIGURE.replace("0 1 6 3 |", "0 1 6 8 |"))
    assert faults(report) == [("12", "stack", "wrong")]
    assert report.score == 13 / 14
    assert "Here belongs state 3" in report.findings[0].why


def test_two_states_cannot_share_a_name():
    report = lr(FIGURE.replace("0 1 6 9 |", "0 1 6 2 |"))
    assert faults(report) == [("13", "stack", "wrong")]


def test_a_wrong_move_is_one_finding_when_the_trace_goes_on_from_it():
    early = "0 | id * id + id $ | s5\n0 5 | * id + id $ | r6\n0 3 | * id + id $ | r4\n"
    report = lr(early + "0 2 | * id + id $ | r2\n0 1 | * id + id $ | error")
    assert faults(report) == [("4", "action", "wrong")]
    assert report.score == 4 / 14
    assert "T -> T • * F" in report.findings[0].why
    assert "T" not in report.findings[0].hint.split()


@pytest.mark.parametrize(
    ("kept", "fault"),
    [(slice(0, 7), ("8", "stack", "missing")), (slice(7, 14), ("1", "stack", "missing"))],
)
def test_half_a_trace_earns_at_most_half(kept, fault):
    report = lr("\n".join(FIGURE.splitlines()[kept]))
    assert faults(report) == [fault]
    assert 6 / 14 <= report.score <= 7 / 14


def test_lines_after_the_end_are_one_finding():
    assert faults(lr(FIGURE + "\n0 1 | $ | s5\n0 1 5 | $ | acc")) == [("15", "stack", "extra")]


@pytest.mark.parametrize(
    "moves",
    ["s5 r4 s7 s5 r6 r3 r2 s6 s5 r6 r4 r1 acc", "s5 r6 r4 s7 s5 r6 r3 r3 r2 s6 s5 r6 r4 r1 acc"],
)
def test_among_actions_alone_a_lost_or_doubled_move_is_one_finding(moves):
    assert len(grader.grade(EXPRESSION, "lr-trace", moves, input="id*id+id").findings) == 1


@pytest.mark.parametrize("answer", ["accept", "0 E 1\t$\taccept", "0\tid*id+id$\taccept"])
def test_a_bare_accept_earns_nothing(answer):
    assert grader.grade(EXPRESSION, "lr-trace", answer, input="id*id+id").score == 0


class TestFollowThrough:
    naive = Naive.of(build(EXPRESSION))
    tokens = ("id", "*", "id")

    def marked(self, rows, **options):
        table, names = renumber(rows, Random(5))
        answer = written(lr_rows(self.naive, rows, self.tokens, names))
        earlier = {"slr-table": as_tsv(table, self.naive)}
        return grader.grade(EXPRESSION, "lr-trace", answer, earlier, input="id * id", **options)

    def faulty_table(self):
        """It reduces by E -> T where it should shift *."""
        rows = self.naive.lr_table("slr")
        next(row for row in rows if row.get("+") == {"r2"})["*"] = {"r2"}
        return rows

    def test_a_trace_in_the_names_of_the_table_is_right(self):
        report = self.marked(self.naive.lr_table("slr"))
        assert report.correct and not report.warnings

    def test_a_trace_by_a_faulty_table_is_carried(self):
        report = self.marked(self.faulty_table())
        assert (report.score, faults(report)) == (1, [("4", "action", "carried")])

    def test_the_instructor_sets_the_share(self):
        assert self.marked(self.faulty_table(), follow_through=0).score == 4 / 9

    def test_a_trace_is_carried_from_the_item_sets(self):
        items = "I0: S' -> . S; S -> . a b\nI1: S' -> S .\nI2: S -> a . b\nI3: S -> a b ."
        earlier = {"lr0-items": items}
        report = grader.grade("S -> a b | c", "lr-trace", "0\tc $\terror", earlier, input="c")
        assert (report.score, faults(report)) == (1, [("1", "action", "carried")])

    def test_the_names_of_the_table_bind_the_trace(self):
        earlier = {"slr-table": grader.solve(EXPRESSION, "slr-table").render("csv")}
        report = lr(FIGURE.replace("0 1 6 9 |", "0 1 6 8 |"), earlier=earlier)
        assert faults(report) == [("13", "stack", "wrong")]
        assert lr(FIGURE.replace("0 1 6 9 |", "0 1 6 8 |")).correct

    def test_a_table_that_earned_under_half_carries_nothing(self):
        earlier = {"slr-table": "State\tid\t+\n0\t\ts1"}
        report = grader.grade(EXPRESSION, "lr-trace", "0\tid $\terror", earlier, input="id")
        assert (report.score, faults(report)) == (0, [("1", "action", "wrong")])

    def test_a_predictive_trace_is_carried_from_the_ll1_table(self):
        naive = Naive.of(build(EXPRESSION_LL))
        table = naive.ll1_table()
        del table["T'", "+"]
        earlier = "\n".join(f"M[{a}, {b}] = {min(rules)}" for (a, b), rules in table.items())
        answer = written(ll_rows(naive, ("id", "+", "id"), table=table))
        report = grader.grade(
            EXPRESSION_LL, "ll1-trace", answer, {"ll1-table": earlier}, input="id + id"
        )
        assert (report.score, faults(report)) == (1, [("5", "action", "carried")])

    def test_a_precedence_trace_is_carried_from_the_relations(self):
        cells = precedence_cells(self.naive) | {("+", "*"): {">"}}
        earlier = {
            "precedence-table": "\n".join(f"{a} {min(c)} {b}" for (a, b), c in cells.items())
        }
        answer = written(precedence_rows(self.naive, ("id", "+", "id", "*", "id"), cells))
        report = grader.grade(EXPRESSION, "precedence-trace", answer, earlier, input="id+id*id")
        assert (report.score, faults(report)) == (1, [("6", "action", "carried")])


def every_parse(rules, stack, rest):
    """The lines of each shift-reduce parse, found by trying every move."""
    line = f"$ {' '.join(stack)}\t{' '.join(rest)} $\t"
    if (stack, rest) == ((rules[0][0],), ()):
        yield [line + "accept"]
    moves = [("shift", (*stack, *rest[:1]), rest[1:])] if rest else []
    for left, right in rules:
        if list(stack[-len(right) :]) == right:
            moves.append(
                (f"reduce {left} -> {' '.join(right)}", (*stack[: -len(right)], left), rest)
            )
    for move, *after in moves:
        yield from ([line + move, *lines] for lines in every_parse(rules, *after))


@pytest.mark.parametrize(
    ("rules", "text", "count"),
    [
        (AMBIGUOUS, "id + id * id + id", 5),
        (grammars.DANGLING_ELSE, "i i i a e a", 3),
        ("S -> A B | A C; A -> a | a a; B -> a b; C -> b", "a a b", 2),
    ],
)
def test_every_valid_parse_earns_full_marks(rules, text, count):
    parses = list(every_parse(grammars.rules_of(rules), (), tuple(text.split())))
    assert len(parses) == count
    for lines in parses:
        assert grader.grade(build(rules), "shift-reduce", "\n".join(lines), input=text).correct


def test_declared_precedence_leaves_one_parse():
    parses = every_parse(grammars.rules_of(AMBIGUOUS), (), ("id", "+", "id", "*", "id"))
    reports = [
        grader.grade(DECLARED, "shift-reduce", "\n".join(lines), input="id + id * id")
        for lines in parses
    ]
    assert [faults(report) for report in reports] == [[], [("6", "action", "wrong")]]
    assert "* binds tighter than +" in reports[1].findings[0].why


def test_a_reduction_that_leads_nowhere_is_wrong_even_where_a_search_has_no_end():
    grammar, moves = "S -> A S b | c\nA -> ε", ["A -> ε", "shift", "S -> c", "shift", "S -> A S b"]
    right = grader.grade(grammar, "shift-reduce", "\n".join([*moves, "accept"]), input="c b")
    assert right.correct and not right.warnings
    wrong = grader.grade(grammar, "shift-reduce", "A -> ε\nA -> ε\nerror", input="c b")
    assert faults(wrong) == [("2", "action", "wrong")]


def test_going_round_a_cycle_earns_nothing():
    answer = "shift\nT -> t\n" + "T -> T\n" * 50
    assert grader.grade("S -> T\nT -> T | t", "shift-reduce", answer, input="t").score <= 3 / 4


def test_a_sentence_may_not_be_rejected():
    report = grader.grade(AMBIGUOUS, "shift-reduce", "shift\nerror", input="id + id")
    assert faults(report) == [("2", "action", "wrong")]


def test_a_rejection_must_be_stated():
    answer = "S $\tb b $\tS -> b\nb $\tb b $\tmatch b\n$\tb $\t"
    options = {"grammar": "S -> a S | b", "kind": "ll1-trace", "input": "b b"}
    assert grader.grade(answer=answer + "error", **options).correct
    assert faults(grader.grade(answer=answer + "accept", **options)) == [("3", "action", "wrong")]
    assert faults(grader.grade(answer=answer, **options)) == [("3", "action", "missing")]


@pytest.mark.parametrize(
    ("grammar", "kind", "options", "cause"),
    [
        (EXPRESSION, "lr-trace", {}, "needs a string to parse"),
        (EXPRESSION, "lr-trace", {"input": "id - id"}, "- is not a symbol"),
        (EXPRESSION, "lr-trace", {"input": "E + id"}, "E, which is not a terminal"),
        (EXPRESSION, "shift-reduce", {"input": "id + " * 60}, "the limit is 100"),
        (EXPRESSION, "ll1-trace", {"input": "id"}, "E is left-recursive"),
        ("S -> T\nT -> T | t", "ll1-trace", {"input": "t"}, "T is left-recursive"),
        (EXPRESSION_LL, "precedence-trace", {"input": "id"}, "not an operator grammar"),
    ],
)
def test_an_exercise_that_cannot_be_set_is_refused(grammar, kind, options, cause):
    with pytest.raises(InputError, match=cause):
        grader.solve(grammar, kind, **options)


@pytest.mark.parametrize(
    ("line", "cause", "column"),
    [
        ("0 3 | * x $ | r4", "x is not a symbol", "input"),
        ("0 3 | * id + id $ | jump", "jump is not one move", "action"),
        ("0 3 | * id + id $ | s7/r4", "several actions", "action"),
    ],
)
def test_an_unreadable_cell_is_named(line, cause, column):
    with pytest.raises(InputError, match=cause) as raised:
        lr(FIGURE.replace("0 3 | * id + id $ | r4", line))
    assert (raised.value.line, raised.value.row, raised.value.column) == (4, "3", column)


@pytest.mark.parametrize(
    ("kind", "target"),
    [
        ("lr-trace", "slr"),
        ("shift-reduce", "lalr"),
        ("ll1-trace", "ll1"),
        ("recursive-descent", "ll1"),
        ("precedence-trace", "operator"),
    ],
)
def test_variants_are_about_equal_work(kind, target):
    for index, drawn in enumerate(grader.generate(target, 6, seed=1)):
        grammar = read_grammar(str(drawn)).grammar
        part = Part(grammar, kind, varied_options(grammar, kind, {}, Random(index)))
        assert 11 <= part.size() <= 17 and part.reference.data["accepted"]
        faulty = varied_options(grammar, kind, {"faulty_input": True}, Random(index))
        assert not Part(grammar, kind, faulty).reference.data["accepted"]


@pytest.mark.parametrize(
    ("grammar", "kind", "second", "cell"),
    [
        (EXPRESSION, "lr-trace", "0 id 5", ("5", "+")),
        (EXPRESSION, "shift-reduce", "$ id", None),
        (EXPRESSION, "precedence-trace", "$ id", ("id", "+")),
        (EXPRESSION_LL, "ll1-trace", "T E' $", ("T", "id")),
        (EXPRESSION_LL, "ll1-recovery", "T E' $", ("T", "id")),
        (EXPRESSION_LL, "recursive-descent", "E()", ("T", "id")),
    ],
)
def test_playback_shows_the_stack_the_cell_and_the_growing_tree(grammar, kind, second, cell):
    part = Part(build(grammar), kind, {"input": "id + id"})
    table, frames = part.kind.playback(part.problem)
    assert (frames[1].stack, frames[1].cell) == (second, cell)
    assert [tree.frontier() for tree in frames[-1].forest] == [("id", "+", "id")]
    for row, column in filter(None, (frame.cell for frame in frames)):
        assert row in [cells[0] for cells in table.rows] and column in table.header


@pytest.mark.parametrize(
    "answer", ["0 " * 5_000, "Stack\tInput\n0" + "E1" * 5_000 + "\t$", "s5\n" * 3_000]
)
def test_an_answer_past_the_limits_is_refused(answer):
    with pytest.raises(InputError, match="limit"):
        grader.grade(EXPRESSION, "lr-trace", answer, input="id")


@pytest.mark.parametrize(
    ("kind", "answer"),
    [
        ("ll1-trace", "S -> , T\nmatch(,)\nT -> e\nmatch(e)\naccept"),
        ("recursive-descent", "S()\nmatch(,)\nT()\nmatch(e)"),
        ("shift-reduce", "shift ,\nshift(e)\nreduce e => T\nreduce , T => S\naccept"),
    ],
)
def test_a_terminal_is_not_taken_for_punctuation_or_for_epsilon(kind, answer):
    assert grader.grade(build("S -> , T; T -> e"), kind, answer, input=", e").correct


@pytest.mark.parametrize(
    ("first", "wrong", "right"), [("$S", "$aS", "$ S a"), ("S$", "Sa$", "a S $")]
)
def test_a_stack_is_corrected_the_way_round_that_the_student_writes_it(first, wrong, right):
    answer = f"{first}\tab$\tS -> a S\n{wrong}\tab$\tmatch a\n{first}\tb$\tS -> b"
    finding = grader.grade("S -> a S | b", "ll1-trace", answer, input="a b").findings[0]
    assert (finding.row, finding.column, finding.expected) == ("2", "stack", (right,))


def test_the_end_marker_is_shifted_only_where_the_convention_says_so():
    answer = "$\tid$\tshift\n$id\t$\treduce E -> id\n$E\t$\tshift\n$E$\t\taccept"
    options = {"grammar": AMBIGUOUS, "kind": "shift-reduce", "answer": answer, "input": "id"}
    assert grader.grade(**options, augmentation="shift-end-marker").correct
    assert faults(grader.grade(**options)) == [("3", "action", "wrong")]


def test_with_no_headings_a_stack_that_looks_like_the_input_is_still_the_stack():
    answer = "$\tb b b $\tshift\n$ b\tb $\tshift\n$ b b\t$\tS -> b b\n$ S\t$\taccept"
    report = grader.grade("S -> b b", "shift-reduce", answer, input="b b")
    assert faults(report) == [("1", "input", "wrong")]
