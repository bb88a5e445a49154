import json

from click.testing import CliRunner

import grader
from grader.cli import main
from grader.notation.grammars import read_grammar
from tests.support.generated import in_class


def run(line, *more):
    return CliRunner().invoke(main, [*line.split(), *more])


def test_generate_prints_what_the_library_gives():
    expected = grader.generate("lalr", 3, 7, epsilon=False, max_states=12)
    line = "generate --class lalr --count 3 --seed 7 --no-epsilon --max-states 12"
    assert run(line).stdout == "\n\n".join(map(str, expected)) + "\n"
    assert json.loads(run(line, "--format", "json").stdout) == [g.to_dict() for g in expected]


def test_a_grammar_with_its_evidence_reads_back():
    shown = run("generate --class ambiguous --seed 1 --evidence").stdout
    assert "// Two trees of " in shown and "// Near misses: " in shown
    assert read_grammar(shown).grammar == grader.generate("ambiguous", seed=1)[0].grammar


def test_a_run_without_a_seed_can_be_repeated():
    first = run("generate --class slr")
    assert run("generate --class slr --seed", first.stderr.split()[-1]).stdout == first.stdout


def test_an_impossible_request_exits_2():
    result = run("generate --class ll1 --left-recursion")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "left_recursion=true" in result.stderr


def test_bank_fill_and_search(service):
    data = ("--data", str(service.settings.data))
    assert run("bank fill --class clr --count 3 --seed 1", *data).stdout == "3 of 3 added.\n"
    page = run("bank search --class clr --limit 2", *data)
    rest = run("bank search --format json --after", page.stderr.split()[-1], *data)
    texts = [*page.stdout.strip().split("\n\n"), *(r["grammar"] for r in json.loads(rest.stdout))]
    assert [in_class(text, "clr") for text in texts] == [True] * 3
    assert "There are none." in run("bank search --class lr0", *data).stderr
    assert run("bank count", *data).stdout.splitlines()[3].split() == ["clr", "3"]


def test_a_classic_is_printed_in_plain_form():
    assert run("bank classics two-cs").stdout == "S -> C C\nC -> c C\nC -> d\n"
    assert "dangling-else" in run("bank classics").stdout
