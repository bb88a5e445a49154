"""What cannot be read as a grammar gets the cause and the place."""

import tomllib
from pathlib import Path

import pytest

from grader.engine.errors import InputError, LimitError
from grader.notation.grammars import read_grammar

BAD = tomllib.loads(Path(__file__).with_name("bad.toml").read_text(encoding="utf-8"))["bad"]


@pytest.mark.parametrize("case", BAD, ids=lambda case: case["grammar"].strip())
def test_the_message_is_pinned(case):
    with pytest.raises(InputError) as raised:
        read_grammar(case["grammar"])
    assert str(raised.value) == case["message"]
    if raised.value.line:
        assert case["message"].startswith(f"Line {raised.value.line}:")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("S -> " + "a " * 101, "101 symbols on its right side"),
        ("S -> " + "x" * 101, "more than 100 characters"),
        ("".join(f"S -> t{n}\n" for n in range(2100)), "more than 2,000 rules"),
        ("S -> a" + "|a" * 200_000, "longer than the limit"),
    ],
    ids=["right side", "symbol", "rules", "text"],
)
def test_limits(text, cause):
    with pytest.raises(LimitError, match=cause):
        read_grammar(text)
