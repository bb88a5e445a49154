"""Grammars of a proven class, small enough to work by hand."""

from collections.abc import Callable, Iterator
from itertools import islice
from random import Random
from typing import Any

from grader.engine.errors import InputError
from grader.generator.canonical import canonical_form, canonical_key
from grader.generator.evidence import GeneratedGrammar
from grader.generator.limits import LIMITS, MAX_COUNT, TARGETS
from grader.generator.measures import properties
from grader.generator.names import named
from grader.generator.request import Request
from grader.generator.textbook import Classic, classics
from grader.generator.walk import Search

__all__ = [
    "LIMITS",
    "TARGETS",
    "Classic",
    "GeneratedGrammar",
    "Request",
    "canonical_form",
    "canonical_key",
    "classics",
    "generate",
    "properties",
    "stream",
]


def stream(
    request: Request,
    seed: int | str | None = None,
    taken: Callable[[str], bool] = lambda key: False,
) -> Iterator[GeneratedGrammar]:
    """Distinct grammars, one at a time, but for those whose canonical key is `taken`.

    Raises `LimitError` when no more turn up.
    """
    if not isinstance(seed, int | str | None):
        raise InputError(f"The seed must be a whole number or text: {seed!r}.")
    # Bytes seed alike in every process, and make 7 and "7" one seed.
    random = Random(None if seed is None else f"{seed}".encode(errors="backslashreplace"))
    words, operators = request.limits.get("words", False), request.target == "operator"
    return (
        GeneratedGrammar(named(rules, words, operators), request.target)
        for rules in Search(request, random, taken)
    )


def generate(
    target: str, count: int = 1, seed: int | str | None = None, **limits: Any
) -> list[GeneratedGrammar]:
    """The first `count` grammars of the request's stream."""
    if type(count) is not int or not 0 <= count <= MAX_COUNT:
        raise InputError(f"The count must be a whole number from 0 to {MAX_COUNT:,}: {count!r}.")
    return list(islice(stream(Request(target, limits), seed), count))
