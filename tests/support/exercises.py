"""Any kind, posed on any grammar that it takes."""

from random import Random

from grader import InputError
from grader.kinds import get_kind
from grader.kinds.part import Part, varied_options


def posed(grammar, kind, options=None):
    """The part, with an input string or whatever else it needs; None if the kind refuses."""
    get_kind(kind)
    try:
        return Part(grammar, kind, varied_options(grammar, kind, options or {}, Random(kind)))
    except InputError:
        return None


def option_settings(kind):
    """The kind's own switches and choices, each changed from its default in turn."""
    for option in get_kind(kind).options:
        values = (True, False) if isinstance(option.default, bool) else option.choices
        yield from ({option.name: value} for value in values if value != option.default)
