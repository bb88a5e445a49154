"""What every kind promises, whatever its grammar and conventions."""

import json
from functools import cache
from itertools import cycle

import pytest

from grader.engine.grammar import Grammar, PrecedenceLevel
from grader.kinds import KIND_NAMES, get_kind
from grader.marking.feedback import LEVELS, at_level
from grader.notation.document import Heading, Lines, Paragraph, Table
from tests.support import grammars
from tests.support.exercises import option_settings, posed
from tests.support.forms import empty_form, solved_form
from tests.support.grammars import build, rules_of

FORMATS = ("text", "json", "csv", "markdown", "latex")

PLAIN = {
    "expression": build(grammars.EXPRESSION),
    "expression-ll": build(grammars.EXPRESSION_LL),
    "dangling-else": build(grammars.DANGLING_ELSE),
    "nullable": build("S -> P x | Q y | P Q z; P -> p | ε; Q -> q Q | ε"),
    "declared": Grammar.from_rules(
        rules_of("E -> E + E | E * E | id"),
        precedence=[PrecedenceLevel("left", ("+",)), PrecedenceLevel("right", ("*",))],
    ),
    "cyclic": build("S -> T; T -> T | t"),
}
# Shapes over three terminals, between them suiting every kind: LL(1), operator, and ambiguous.
SHAPES = {
    "list": lambda a, b, c: [("S", [a, "R"]), ("R", [b, a, "R"]), ("R", [c]), ("R", [])],
    "operator": lambda a, b, c: [("S", ["S", a, "T"]), ("S", ["T"]), ("T", [b, "T"]), ("T", [c])],
    "ambiguous": lambda a, b, c: [("S", ["S", a, "S"]), ("S", [b, "S"]), ("S", [c])],
}
AWKWARD = {
    f"{shape} over {' '.join(terminals)}": Grammar.from_rules(rules(*terminals))
    for shape, rules in SHAPES.items()
    for terminals in (",|.", "/#e", "012", ("<script>", '"', "\\input"))
}
CONVENTIONS = (
    {"augmentation": "end-marker", "nullable_column": True},
    {"augmentation": "shift-end-marker"},
    {"accept_fills_row": True, "kernel_only": True},
)


@cache
def parts(kind, group):
    """By a label for failure messages."""
    if group in ("plain", "awkward"):
        chosen = PLAIN if group == "plain" else AWKWARD
        cases = [(name, grammar, {}) for name, grammar in chosen.items()]
    else:
        settings = [*CONVENTIONS, *option_settings(kind)]
        names = [name for name in AWKWARD if "over , |" in name]
        cases = [(name, AWKWARD[name], options) for name in names for options in settings]
    found = {f"{name} {options}": posed(grammar, kind, options) for name, grammar, options in cases}
    found = {label: part for label, part in found.items() if part}
    assert found, f"{kind} takes none of the {group} grammars"
    return found


every_kind = pytest.mark.parametrize("kind", KIND_NAMES)
every_group = pytest.mark.parametrize("group", ["plain", "awkward", "settings"])


def marked(part, answer, label):
    try:
        return part.mark(answer).report
    except Exception as error:
        error.add_note(f"On {label}, marking:\n{answer}")
        raise


@every_group
@every_kind
def test_the_written_solution_earns_full_marks_in_every_format(kind, group):
    for label, part in parts(kind, group).items():
        answers = {format: part.solution().render(format) for format in FORMATS}
        for format, answer in {**answers, "a form": solved_form(part)}.items():
            report = marked(part, answer, f"{label} as {format}")
            assert (report.score, report.findings) == (1, ()), f"{label} as {format}:\n{answer}"
            assert report.correct and report.kind == kind


@every_group
@every_kind
def test_a_blank_earns_nothing(kind, group):
    for label, part in parts(kind, group).items():
        for answer in ("", b"", " \r\n\n", empty_form(part.form())):
            report = marked(part, answer, label)
            assert (report.score, report.correct) == (0, False), f"{label}: {answer!r}"


@every_group
@every_kind
def test_the_form_is_well_formed(kind, group):
    for label, part in parts(kind, group).items():
        form = part.form()
        names = [section.name for section in form.sections]
        assert form.task and names and len(set(names)) == len(names), label
        assert len(names) == 1 or all(names), label
        for section in form.sections:
            assert bool(section.header) == (section.shape != "text"), label
            assert len(set(section.header[1:])) == len(section.header[1:]), label
            assert len(set(section.rows)) == len(section.rows), label
            assert section.rows or section.shape != "fields", label
            assert not section.rows or section.shape in ("fields", "grid"), label
            assert set(section.choices) <= set(section.header), label
            spans = sum(span for _, span in section.groups)
            assert spans in (0, len(section.header)), label


@every_group
@every_kind
def test_the_steps_render(kind, group):
    formats = cycle(("text", "markdown", "latex"))
    for label, part in parts(kind, group).items():
        solution = part.solution()
        assert part.size() > 0, label
        for block in solution.steps():
            assert isinstance(block, Heading | Paragraph | Lines | Table), label
            if isinstance(block, Table):
                assert {len(row) for row in block.rows} <= {len(block.header)}, label
        assert solution.worked(next(formats)).strip(), label


@every_kind
def test_reports_and_solutions_are_json(kind):
    for label, part in parts(kind, "plain").items():
        solution = part.solution().to_dict()
        assert json.loads(json.dumps(solution, allow_nan=False))["kind"] == kind, label
        for answer in ("", part.solution().render("text")):
            report = marked(part, answer, label).to_dict()
            for level in LEVELS:
                shown = at_level(report, level)
                assert json.loads(json.dumps(shown, allow_nan=False)) == shown, label
            for finding in report["findings"]:
                assert finding["why"] and finding["hint"], label
                assert finding["verdict"] in ("wrong", "missing", "extra", "carried"), label


@every_kind
def test_it_is_described_and_builds_on_real_kinds(kind):
    described = get_kind(kind)
    assert described.name == kind and described.title
    assert set(described.builds_on) <= set(KIND_NAMES) - {kind}
    assert all(option.checked(option.default) == option.default for option in described.options)
