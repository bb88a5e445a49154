"""The names of states: `3`, `I3`, `I_{3}`, `State = I3`, `q3`, merged `I3,6`, and letters."""

import re

from grader.notation.markup import any_of, plain
from grader.notation.spellings import STATE_LETTERS, STATE_WORDS

_NUMBER = r"[0-9]{1,40}(?:[ ]?[-,&/+_][ ]?[0-9]{1,9}){0,200}[a-z]?'{0,3}"
_NAME = re.compile(
    rf"""(?:(?:{any_of(STATE_WORDS)})(?![a-z])[ _]?[=:\#]?[ ]?)?
    (?: (?:(?:cc|[{STATE_LETTERS}])[ ]?_?)? [({{\[]? (?P<number>{_NUMBER}) (?:\.0+)? [)}}\]]?
      | (?:[{STATE_LETTERS}]_)? (?P<letters>[a-z]'{{0,3}}|(?-i:[A-Z]{{2}}))
    )[ ]?[:.]?""",
    re.IGNORECASE | re.VERBOSE,
)


def state_name(text: str) -> str | None:
    """The name less its prefix, or None if the text is not a state's name.

    A letter counts as a name, so where a symbol may stand too, ask the grammar first.
    """
    if text.isascii() and text.isdigit() and len(text) <= 40:
        return text.lstrip("0") or "0"
    match = _NAME.fullmatch(" ".join(plain(text).split()))
    if match is None:
        return None
    if match["letters"]:
        return match["letters"]
    number = match["number"].replace(" ", "")
    return (number.lstrip("0") or "0") if number.isdigit() else number
