"""How a kind's answer is entered, described so that a page can build an editor for it.

An editor sends `{"form": {SECTION: VALUE}}` as JSON. The value of a `text` section is a string.
That of any other is a list of rows of strings, beginning with the header. A form holds nothing of
the answer, not even the number of states or steps.
"""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Section:
    """One editor. The first of `header` heads the row labels.

    | shape | rows | for |
    | --- | --- | --- |
    | `fields` | `rows`, with a wide field in each column | sets, yes or no, short answers |
    | `grid` | `rows`, or if there are none the student adds and names them | tables |
    | `steps` | the student adds them, and they are numbered from 1 | traces, lists |
    | `cards` | the student adds and names them; cells hold several lines | item sets |
    | `text` | none | trees, derivations, grammars |
    """

    shape: Literal["fields", "grid", "steps", "cards", "text"]
    header: tuple[str, ...] = ()
    rows: tuple[str, ...] = ()
    groups: tuple[tuple[str, int], ...] = ()  # Headings above the header, with their spans.
    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)  # By column.
    name: str = ""  # Needed only where a form has several sections.
    title: str = ""
    example: str = ""  # How to write an entry, on some other grammar.


@dataclass(frozen=True)
class Form:
    task: str  # What the student is asked, naming the input string or method if there is one.
    sections: tuple[Section, ...]
    keys: tuple[str, ...] = ()  # Characters that are hard to type, offered as buttons.
