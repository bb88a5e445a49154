import pytest

import grader

GRAMMAR = "S -> A b\nA -> a A\nA -> ε"
CLASHING = "S -> x A a\nA -> a\nA -> ε"


def table(s=("A b", "A b", ""), a=("a A", "ε", "")):
    def row(name, rights):
        return "\t".join([name, *(right and f"{name} -> {right}" for right in rights)])

    return f"Nonterminal\ta\tb\t$\n{row('S', s)}\n{row('A', a)}\n"


def verdicts(report):
    return [(f.row, f.column, f.verdict) for f in report.findings]


def test_a_missing_cell_has_a_reason_and_an_input_that_fails():
    report = grader.grade(GRAMMAR, "ll1-table", table(a=("a A", "", "")))
    assert verdicts(report) == [("A", "b", "missing")] and report.score == 3 / 4
    assert report.findings[0].why == (
        "A -> ε goes under FOLLOW(A). b is in FOLLOW(A) because b follows A (rule 1). "
        "Your table rejects the input b, which it should accept."
    )


def test_an_extra_cell_counts_against_the_table():
    report = grader.grade(GRAMMAR, "ll1-table", table(a=("a A", "ε", "ε")))
    assert verdicts(report) == [("A", "$", "extra")] and report.score == 4 / 5
    assert "$ is not in FOLLOW(A)" in report.findings[0].why


def test_a_rule_that_the_grammar_lacks_is_simply_wrong():
    (finding,) = grader.grade(GRAMMAR, "ll1-table", table(s=("A b", "b b", ""))).findings
    assert finding.verdict == "wrong" and "no rule S -> b b" in finding.why


def test_a_hidden_conflict_is_explained():
    answer = "Nonterminal\tx\ta\t$\nS\tS -> x A a\t\t\nA\t\tA -> a\t\n"
    (finding,) = grader.grade(CLASHING, "ll1-table", answer).findings
    assert (finding.mistake, finding.expected) == ("conflict-hidden", ("A -> a", "A -> ε"))
    assert "After the prefix x, with A to expand and a next" in finding.why
    assert "After the prefix x" in grader.solve(CLASHING, "ll1-table").worked()


@pytest.mark.parametrize(("share", "score"), [(1, 1), (0.5, 4.5 / 5)])
def test_a_fault_in_follow_is_carried_to_the_table(share, score):
    earlier = {"follow": "FOLLOW(S) = {$}\nFOLLOW(A) = {b, $}"}
    answer = table(a=("a A", "ε", "ε"))
    report = grader.grade(GRAMMAR, "ll1-table", answer, earlier, follow_through=share)
    assert verdicts(report) == [("A", "$", "carried")] and report.score == score


def test_nothing_is_carried_from_under_half_or_into_a_blank():
    poor = {"follow": "FOLLOW(S) = {a}\nFOLLOW(A) = {}"}
    report = grader.grade(GRAMMAR, "ll1-table", table(a=("a A", "", "")), poor)
    assert verdicts(report) == [("A", "b", "missing")]
    fair = {"follow": "FOLLOW(S) = {$}\nFOLLOW(A) = {}"}
    assert grader.grade(GRAMMAR, "ll1-table", table(a=("a A", "", "")), fair).score == 1
    assert grader.grade(GRAMMAR, "ll1-table", "", fair).score == 0


def test_a_column_for_epsilon_is_named():
    answer = table(a=("a A", "", "ε")).replace("$", "ε")
    report = grader.grade(GRAMMAR, "ll1-table", answer)
    assert verdicts(report) == [("A", "b", "missing"), ("A", "ε", "extra")]
    assert {finding.mistake for finding in report.findings} == {"epsilon-as-symbol"}


def test_synch_is_an_empty_cell_here():
    report = grader.grade(GRAMMAR, "ll1-table", table().replace("b\t\n", "b\tsynch\n"))
    assert report.correct and any("synch" in warning for warning in report.warnings)
