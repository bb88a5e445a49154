"""From bytes to text."""

import pytest

from grader import InputError
from grader.notation.decoding import decode


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\u2028"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_needs_no_warning(encoding, ending):
    warnings = []
    assert decode(f"S → a S{ending}S → ε".encode(encoding), warnings) == "S → a S\nS → ε"
    assert warnings == []


@pytest.mark.parametrize(
    ("text", "encoding", "name"),
    [
        ("Acción: A –> €", "cp1252", "Western European"),
        ("Zoë Håkan Åsa Søren", "cp1252", "Western European"),
        ("状态\tA→ε", "gb18030", "Chinese"),
        ("状態 シフト A→ε", "cp932", "Japanese"),
        ("Состояние a b", "cp1251", "Cyrillic"),
        ("A -> a | ε", "cp1253", "Greek"),
    ],
)
def test_a_legacy_code_page_is_read_with_a_warning(text, encoding, name):
    warnings = []
    assert decode(text.encode(encoding), warnings) == text
    assert name in warnings[0]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"%PDF-1.7", "a PDF"),
        (b"\x89PNG\r\n", "an image"),
        (b"\xff\xfea\x00b", "damaged at byte"),
        ("a\nb\x1b[2J", "Line 2 holds the control character U.001B"),
        ("a" * (8 * 1024 * 1024 + 1), "larger than the limit"),
    ],
    ids=["pdf", "png", "cut short", "escape", "huge"],
)
def test_what_is_not_text_is_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        decode(source, [])
