"""Options and limits as form fields. The macro `option_field` writes what this reads."""

from collections.abc import Iterable, Mapping
from typing import Any

from grader.kinds.options import Option


def read_options(
    options: Iterable[Option], form: Mapping[str, str], prefix: str = ""
) -> dict[str, Any]:
    """The options whose fields are filled in. An empty field leaves its option unset."""
    texts = ((option, form.get(prefix + option.name, "").strip()) for option in options)
    return {option.name: option.parsed(text) for option, text in texts if text}
