"""Every example on the pages about grammars and answers does what its page says."""

import re
from pathlib import Path

import pytest

import grader
from grader.kinds import get_kind
from grader.kinds.part import find_option
from grader.notation.grammars import read_grammar
from tests.support.doc_examples import examples_in

DOCS = Path(__file__).parents[1] / "docs"
PAGES = sorted([*DOCS.glob("answers*.md"), *DOCS.glob("grammars.md")])


def check_grammar(example):
    assert read_grammar(example.text).grammar == read_grammar(example.grammar).grammar


def check_answer(example):
    kind, expect = get_kind(example.kind), example.expect
    options = {name: find_option(kind, name).parsed(text) for name, text in example.options.items()}
    report = grader.grade(example.grammar, example.kind, example.text, **options)
    if "score" in expect:
        assert report.score == pytest.approx(float(expect["score"]), abs=0.005), report.findings
    if "mistake" in expect:
        assert expect["mistake"] in [finding.mistake for finding in report.findings]
    if not {"score", "mistake"} & set(expect):
        assert report.correct, report.findings
    if "warns" in expect:
        assert expect["warns"] in " ".join(report.warnings)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_example_does_what_the_page_says(page):
    examples, failures = examples_in(page.read_text(encoding="utf-8")), []
    assert examples
    for example in examples:
        check, refusal = (
            check_answer if example.kind else check_grammar,
            example.expect.get("refused"),
        )
        try:
            if refusal is None:
                check(example)
            else:
                with pytest.raises(grader.InputError) as raised:
                    check(example)
                assert refusal in str(raised.value)
        except (AssertionError, grader.InputError, pytest.fail.Exception) as error:
            failures.append(f"{page.name}:{example.line}: {str(error)[:400]}\n{example.text}")
    assert not failures, "\n".join(failures)


def test_every_link_between_pages_leads_somewhere():
    links = [
        (page, target)
        for page in (DOCS.parent / "README.md", *DOCS.glob("*.md"))
        for target in re.findall(r"\]\(([\w./-]+\.(?:md|png))[#)]", page.read_text("utf-8"))
    ]
    assert links and [link for link in links if not (link[0].parent / link[1]).exists()] == []
