"""The numbers by which an answer calls the rules, which need not be the grammar's own."""

import re
from collections.abc import Callable, Collection
from typing import TypeVar

from grader.engine.errors import InputError
from grader.engine.grammar import Production
from grader.notation.answers import Source
from grader.notation.lexicon import Lexicon, at
from grader.notation.markup import plain

_LISTED = re.compile(
    r"^[ >*$`-]{0,9}(?:[(\[]|[rRpP] ?)?([0-9]{1,4}) ?[.):\]][ \t]{0,9}"
    r"([^\s|,;]{1,100} {0,9}(?:-+>|–>|→|::=|\\to|\\rightarrow)[^\t\n]{0,1000})$",
    re.MULTILINE,
)
_SHIFTED = {
    1: "The rule numbers were read as counting the augmented rule as 1. In this report it is rule "
    "0, so each number is one less than yours.",
    -1: "The rule numbers were read as counting the first rule as 0. In this report it is rule 1, "
    "so each number is one more than yours.",
}

_Place = TypeVar("_Place")


def take_rule_list(source: Source, lexicon: Lexicon) -> tuple[Source, dict[int, int]]:
    """The source less its lines such as `(2) A -> b`, and the rule that each number stands for."""
    listed: dict[int, int] = {}
    if isinstance(source, bytes):
        return source, listed

    def take(match: re.Match[str]) -> str:
        try:
            text = plain(match[2].rstrip("$` "), lexicon.keep)
            rule = lexicon.numbered(*lexicon.production(text)).number
        except InputError:
            return match[0]
        if rule < 0:
            return match[0]
        if listed.setdefault(int(match[1]), rule) != rule:
            with at(line=match.string.count("\n", 0, match.start()) + 1):
                raise InputError(f"Two rules have the number {match[1]}. Give each its own.")
        return ""

    rest = _LISTED.sub(take, source)
    # The rules alone are no table, and must not pass for a blank one.
    return (rest, listed) if rest.strip() else (source, {})


def rule_numbering(
    lexicon: Lexicon,
    listed: dict[int, int],
    uses: Collection[tuple[_Place, int]],
    fits: Callable[[_Place, Production], bool],
) -> dict[int, int]:
    """The grammar's number for each that is used.

    Without a list, the numbers are taken to be off by one only if that makes most of them fit
    their places. `fits` looks at the answer alone, so a warning tells nothing of the solution.
    """
    numbers = {number for _, number in uses}
    if listed:
        if any(listed.get(number, number) != number for number in numbers):
            lexicon.warn(
                "The rule numbers were read by your own list of rules. This report numbers the "
                "rules as the exercise does."
            )
        return {number: listed.get(number, number) for number in numbers}
    productions = lexicon.grammar.productions

    def fitting(offset: int) -> list[int]:
        return [
            number
            for place, number in uses
            if 0 <= number - offset < len(productions) and fits(place, productions[number - offset])
        ]

    usual = fitting(0)
    for offset, telltale in ((1, len(productions)), (-1, 0)) if len(usual) < len(uses) else ():
        shifted = fitting(offset)
        # One wrong number is a slip, unless only the other numbering has it.
        telling = telltale in shifted or len(set(shifted)) > len(set(usual)) + 1
        if telling and len(shifted) > len(usual) and 2 * len(shifted) > len(uses):
            lexicon.warn(_SHIFTED[offset])
            return {number: number - offset for number in numbers}
    return {number: number for number in numbers}
