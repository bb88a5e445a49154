"""No level below `solution` lets an expected value out, for any kind.

The grammars' symbols are strings that no sentence holds by chance, so a value is found wherever
it stands.
"""

import json
import re
from contextlib import suppress
from functools import cache
from itertools import islice
from random import Random

import pytest

from grader import InputError
from grader.kinds import KIND_NAMES
from grader.marking.feedback import LEVELS, at_level
from tests.support.exercises import option_settings, posed
from tests.support.grammars import build

GRAMMARS = [
    build("Ex -> Ex zp Tx | Tx; Tx -> Tx zm Fx | Fx; Fx -> zl Ex zr | zi"),
    build("Ex -> Tx Rx; Rx -> zp Tx Rx | ε; Tx -> zl Ex zr | Fx zi; Fx -> zm | ε"),
    build("Ex -> Ex zp Ex | zm Ex | zi"),
]
SYMBOL = re.compile(r"\b(?:[A-Z]x|z[a-z])\b")
# An action, or a state or rule by its number.
NUMBERED = re.compile(r"\b[sr]\d+\b")
CHANGEABLE = re.compile(rf"{SYMBOL.pattern}|(?<![(\d])\d+|\byes\b|\bno\b|[⋖⋗]|shift|reduce")
SWAPS = {"yes": "no", "no": "yes", "⋖": "⋗", "⋗": "⋖", "shift": "reduce", "reduce": "shift"}


def spoiled(text, grammar, random):
    """The solution with a line lost, or with a symbol, number or word changed or lost."""
    lines, matches = text.splitlines(), list(CHANGEABLE.finditer(text))
    if not matches or random.random() < 0.25:
        del lines[random.randrange(len(lines))]
        return "\n".join(lines)
    match = random.choice(matches)
    old = match[0]
    if old.isdigit():
        new = str(random.randrange(1, 6))
    else:
        peers = grammar.terminals if old in grammar.terminals else grammar.nonterminals
        new = SWAPS.get(old) or random.choice([*peers, ""])
    return text[: match.start()] + new.ljust(len(old)) + text[match.end() :]


def faulty(part, answers):
    for answer in answers:
        with suppress(InputError):
            report = part.mark(answer).report
            if not report.correct:
                yield answer, report.to_dict()


@cache
def faulty_reports(kind):
    """Pairs of an answer and its whole report."""
    random, found = Random(kind), []
    for options in ({}, *option_settings(kind)):
        for part in filter(None, (posed(grammar, kind, options) for grammar in GRAMMARS)):
            solution, grammar = part.solution().render("text"), part.problem.grammar
            answers = ("", *(spoiled(solution, grammar, random) for _ in range(60)))
            found += islice(faulty(part, answers), 3 if options else 8)
    return found


def holds(text, value):
    return re.search(rf"(?<!\w){re.escape(value)}(?!\w)", text) is not None


def text_of(value):
    return json.dumps(value, ensure_ascii=False)


def leaks(answer, report, shown):
    """What `shown` tells that the student did not write and that is no place in their answer."""
    found = [key for key in ("expected", "states") if f'"{key}":' in text_of(shown)]
    general = text_of({k: v for k, v in shown.items() if k not in ("findings", "sheets")})
    cells = text_of([row["cells"] for sheet in shown["sheets"] for row in sheet["rows"]])
    if not answer and SYMBOL.search(cells):
        found.append(f"a blank's sheet holds {cells}")
    for index, finding in enumerate(report["findings"]):
        own = text_of([finding["row"], finding["given"]])
        own += "" if finding["secret_column"] else text_of(finding["column"])
        visible = text_of(shown["findings"][index : index + 1])
        secrets = [*finding["expected"], *[finding["column"]] * finding["secret_column"]]
        for value in secrets:
            if SYMBOL.search(value) or NUMBERED.search(value):
                if holds(visible, value) and not holds(own, value):
                    found.append(f"{value} in {visible}")
                if holds(general, value) and not holds(answer + own, value):
                    found.append(f"{value} in {general}")
        # A hint may speak of the place and of what was written there, but of no other symbol.
        told = set(SYMBOL.findall(visible) + NUMBERED.findall(visible))
        wanted = {word for value in secrets for word in re.findall(r"\w+", value)}
        found += [f"{word} in {visible}" for word in sorted(told & wanted) if not holds(own, word)]
    return found


@pytest.mark.parametrize("level", LEVELS[:-1])
@pytest.mark.parametrize("kind", KIND_NAMES)
def test_no_lower_level_lets_an_expected_value_out(kind, level):
    reports = faulty_reports(kind)
    assert any(answer and report["findings"] for answer, report in reports)
    for answer, report in reports:
        assert leaks(answer, report, at_level(report, level)) == [], answer


@pytest.mark.parametrize("kind", ["follow", "ll1-table", "slr-table"])
def test_a_hint_that_tells_the_answer_would_be_caught(kind):
    answer, report = faulty_reports(kind)[0]
    telling = [{**f, "hint": f"Write {' '.join(f['expected'])}."} for f in report["findings"]]
    assert leaks(answer, report, at_level({**report, "findings": telling}, "hints"))
