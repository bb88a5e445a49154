"""The workbench and the bank."""

import io
import re
from html import unescape

import pytest

from grader.kinds import KIND_NAMES
from grader.service.jobs.runner import drain
from grader.web.pages.teaching import workbench
from tests.support.editors import TWO_CS
from tests.support.pages import fields_of, text_of

URL = "/teaching/workbench"
# The Dragon Book's grammar 4.49: ten LALR states, fourteen canonical, and one SLR conflict on =.
ASSIGNMENTS = "S → L = R | R\nL → * R | id\nR → L"


def test_the_workbench_shows_classes_conflicts_and_the_automaton(teacher):
    page = teacher.post(URL, grammar=ASSIGNMENTS, view="slr")
    shown = text_of(page)
    for fact in ("SLR(1) no 10 states", "LALR(1) yes 10 states", "LR(1) yes 14 states"):
        assert fact in shown
    assert len(re.findall(r"State \d+, shift/reduce", shown)) == 1
    assert page.text.count("lr-state") == 10
    assert page.text.count("lr-state conflict") == 1
    assert "Conflicts None." in text_of(teacher.resend(page, view="lalr"))


def test_every_view_and_kind_answers_or_says_why_not(teacher):
    for view in workbench.VIEWS:
        assert "Download as" in text_of(teacher.post(URL, grammar=TWO_CS, view=view)), view
    for kind in KIND_NAMES:
        page = teacher.post(URL, grammar=TWO_CS, view="exercise", kind=kind)
        assert ("Download as" in page.text) != (
            "notice warn" in page.text.partition('id="view"')[2]
        )


def test_an_uploaded_yacc_file_stays_for_the_next_view_and_downloads_again(teacher):
    yacc = b"%token NUM\n%left '+'\n%%\ne : e '+' e { $$ = $1 + $3; } | NUM ;\n"
    page = teacher.post(URL, file=(io.BytesIO(yacc), "calc.y"), augmentation="shift-end-marker")
    assert "Notation yacc" in text_of(page)
    assert "LALR(1) no 6 states" in text_of(teacher.resend(page, view="lalr"))
    assert "%left '+'" in teacher.resend(page, download="yacc").text


def test_an_unreadable_grammar_comes_back_with_the_cause(teacher):
    page = teacher.post(URL, grammar="S -> a $ b")
    assert (page.status_code, fields_of(page)["grammar"]) == (400, "S -> a $ b")
    assert "end marker" in text_of(page)


def test_a_huge_table_is_offered_as_a_file(teacher, monkeypatch):
    monkeypatch.setattr(workbench, "MAX_CELLS_SHOWN", 10)
    page = teacher.post(URL, grammar=TWO_CS, view="slr")
    assert "too many for a page" in text_of(page)
    assert "acc" in teacher.resend(page, download="csv").text


def test_the_bank_is_filled_searched_and_paged(service, teacher):
    page = teacher.post("/teaching/bank", {"fill.target": "lr0", "fill.epsilon": "no"}, count="15")
    progress = re.search(r'data-poll="(.+?)"', page.text)[1]
    assert teacher.get(progress).json == {"running": True, "value": 0}
    drain(service)
    assert teacher.get(progress).json == {"running": False, "value": 15}
    first = teacher.get("/teaching/bank", target="lr0", epsilon="no", max_rules="")
    second = teacher.get(unescape(re.search(r'href="(.+?)">Next grammars', first.text)[1]))
    assert [page.text.count("Open in the workbench") for page in (first, second)] == [12, 3]
    bench = teacher.get(unescape(re.search(r'href="(.+?)">Open in the workbench', second.text)[1]))
    assert "LR(0) yes" in text_of(bench)
    assert "no such grammar" in text_of(teacher.get("/teaching/bank", epsilon="yes"))


@pytest.mark.parametrize("limits", [{"fill.min_rules": "9", "fill.max_rules": "3"}, {"count": "0"}])
def test_an_impossible_fill_comes_back_as_typed(teacher, limits):
    page = teacher.post("/teaching/bank", {"fill.target": "lr0", "count": "5", **limits})
    assert page.status_code == 400
    assert limits.items() <= fields_of(page).items()
