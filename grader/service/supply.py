"""Variants of one question that differ from each other and are equally hard."""

from bisect import bisect_right
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from itertools import chain, islice
from random import Random
from typing import NamedTuple

from grader import generator
from grader.engine.errors import InputError
from grader.engine.grammar import Grammar
from grader.notation.grammars import read_grammar
from grader.service.posing import Posed, pose
from grader.service.specs import QuestionSpec

_PILOT = 60  # The candidates from which the sizes are chosen.
_UNSUITED = 300  # Grammars in a row that suit no part, after which none will.
_PATIENCE = 1500  # Candidates in a row that are of another size.

Band = tuple[int, int]


class Candidate(NamedTuple):
    posed: Posed
    key: str | None  # That of the grammar, if no one else may have it.


class Draw(NamedTuple):
    variants: list[Candidate]
    band: Band
    shortfall: str | None  # Why there are fewer than were wanted.


def fixed_grammar(question: QuestionSpec) -> Grammar | None:
    """The grammar that all students share, unless it is generated."""
    if question.grammar is not None:
        return read_grammar(question.grammar).grammar
    if question.classic is None:
        return None
    classics = generator.classics()
    if question.classic not in classics:
        close = get_close_matches(question.classic, classics, n=1)
        advice = f"Did you mean {close[0]}?" if close else f"They are {', '.join(classics)}."
        raise InputError(f"There is no classic grammar {question.classic!r}. {advice}")
    return classics[question.classic].grammar


def check(question: QuestionSpec) -> str | None:
    """Refuses what is plainly wrong, and gives the key of a grammar that all students share."""
    grammar = fixed_grammar(question)
    if grammar is None:
        generator.Request.from_dict(question.generate or {})
        return None
    pose(grammar, question.parts, Random(0))
    return generator.canonical_key(grammar)


def _candidates(question: QuestionSpec, seed: str, taken: Collection[str]) -> Iterator[Candidate]:
    random = Random(seed)
    if grammar := fixed_grammar(question):
        while True:
            posed = pose(grammar, question.parts, random)
            grammar = posed.grammar
            yield Candidate(posed, None)
    unsuited = 0
    request = generator.Request.from_dict(question.generate or {})
    for generated in generator.stream(request, seed, taken.__contains__):
        try:
            yield Candidate(pose(generated.grammar, question.parts, random), generated.key)
            unsuited = 0
        except InputError as error:
            unsuited += 1
            if unsuited == _UNSUITED:
                raise InputError(f"The grammars of this request do not suit it. {error}") from None


def commonest_band(sizes: Collection[int]) -> Band:
    """The range that holds most of the sizes, and whose top is at most 10% above its bottom.

    Then every size in it is within 10% of the median, whoever joins the class later.
    """
    ordered = sorted(sizes)
    low = max(enumerate(ordered), key=lambda at: bisect_right(ordered, at[1] * 11 // 10) - at[0])[1]
    return low, low * 11 // 10


def draw(
    question: QuestionSpec,
    count: int,
    seed: str,
    band: Band | None = None,
    taken: Collection[str] = (),
) -> Draw:
    """Up to `count` variants. Raises `InputError` if the question can have none at all."""
    candidates = _candidates(question, seed, taken)
    if band is None:
        pilot: list[Candidate] = []
        try:
            for candidate in islice(candidates, _PILOT):
                pilot.append(candidate)
        except InputError:
            if not pilot:
                raise
        band = commonest_band([candidate.posed.size for candidate in pilot])
        candidates = chain(pilot, candidates)
    found: list[Candidate] = []
    shortfall = "Loosen the limits, so that there are more grammars to choose from."
    misses = 0
    try:
        for candidate in candidates:
            misses += 1
            if band[0] <= candidate.posed.size <= band[1]:
                found.append(candidate)
                misses = 0
            if len(found) >= count:
                return Draw(found, band, None)
            if misses == _PATIENCE:
                break
    except InputError as error:
        shortfall = str(error)
    return Draw(found, band, shortfall)


def too_few(found: int, wanted: int, drawn: Draw) -> str:
    low, high = drawn.band
    return (
        f"There are only {found} different variants of equal difficulty ({low} to {high} filled "
        f"cells), and {wanted} are needed. {drawn.shortfall}"
    )
