"""What the kinds that start from a derivation have in common: their string, and choosing one."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from random import Random
from typing import Any, Generic

from grader.engine.chart import Chart
from grader.engine.derivations import Order, Rewrite, Symbols, steps_of
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import Grammar, analysis, spell
from grader.engine.language import sample_sentences
from grader.engine.parsers.base import MAX_INPUT
from grader.engine.trees import Tree
from grader.kinds.base import Answer, Kind, Problem
from grader.kinds.inputs import INPUT_LENGTH, tokens_of
from grader.kinds.options import INPUT, Option
from grader.marking.derivations.explain import why_underivable
from grader.notation.derivations.text import symbol_string, written
from grader.notation.lexicon import Lexicon, excerpt
from grader.notation.markup import plain

_DRAWN = 16


@analysis
def _symbols(grammar: Grammar, text: str) -> Symbols:
    lexicon = Lexicon(grammar, [])
    try:
        symbols = symbol_string(lexicon, plain(text, lexicon.keep))
    except InputError as error:
        raise InputError(f"The input {excerpt(text)} cannot be read: {error}") from None
    if len(symbols) > MAX_INPUT:
        raise LimitError(f"The input has {len(symbols):,} symbols; the limit is {MAX_INPUT}.")
    return symbols


def symbols_of(problem: Problem) -> Symbols:
    """The input, where it may hold nonterminals too."""
    if not has_input(problem):
        raise InputError(
            "This kind needs a string of the grammar's symbols. Set the option input, such as "
            'input="E + id", or to ε for the empty string.'
        )
    return _symbols(problem.grammar, problem.options["input"])


def has_input(problem: Problem) -> bool:
    return bool(problem.options["input"].strip())


def as_input(symbols: Symbols) -> dict[str, Any]:
    return {"input": written(symbols)}


@analysis
def _chart(grammar: Grammar, sentence: Symbols) -> Chart:
    return Chart(grammar, sentence)


def _derivations(
    grammar: Grammar, random: Random, length: int, order: Order
) -> Iterator[tuple[Symbols, list[Rewrite]]]:
    """Random sentences, as near the length as there are any, each with a shortest derivation."""
    for least, most in ((length - 1, length + 1), (length // 2, 2 * length), (0, MAX_INPUT // 2)):
        found = False
        with suppress(LimitError):
            drawn = sample_sentences(grammar, random, _DRAWN, least, most)
            random.shuffle(drawn)
            for sentence in drawn:
                forest = Chart(grammar, sentence).forest((grammar.start,))
                found = True
                yield sentence, steps_of(grammar, forest, order)
        if found:
            return
    raise InputError("No short sentence of this grammar was found. Set the option input.")


def varied_string(
    problem: Problem,
    random: Random,
    rated: Callable[[Symbols, list[Rewrite]], Iterator[tuple[Sequence[int], Symbols]]],
) -> dict[str, Any]:
    """Chooses an input where none is set: the best that `rated` makes of rightmost derivations."""
    if has_input(problem):
        return {}
    drawn = _derivations(problem.grammar, random, problem.options["input_length"], "rightmost")
    offers = (offer for sentence, steps in drawn for offer in rated(sentence, steps))
    return as_input(max(offers, key=lambda offer: tuple(offer[0]))[1])


class SentenceKind(Kind[Answer], Generic[Answer]):
    """The student derives a sentence that the exercise sets."""

    options: tuple[Option, ...] = (INPUT, INPUT_LENGTH)

    def chart(self, problem: Problem) -> Chart:
        return _chart(problem.grammar, tokens_of(problem))

    def tree(self, problem: Problem) -> Tree:
        """One with the fewest nodes."""
        return self.chart(problem).forest((problem.grammar.start,))[0]

    def check(self, problem: Problem) -> None:
        chart, start = self.chart(problem), (problem.grammar.start,)
        if chart.distance(start) is None:
            raise InputError(
                f"The input {excerpt(spell(chart.string))} is not a sentence of the grammar. "
                f"{why_underivable(chart, start)} Set another input."
            )
        self.tree(problem)

    def vary(self, problem: Problem, random: Random) -> dict[str, Any]:
        length = problem.options["input_length"]

        def rated(sentence: Symbols, steps: list[Rewrite]) -> Iterator[tuple[list[int], Symbols]]:
            # The work is in the steps, of which grammars need very different numbers a token.
            off = abs(len(steps) - 3 * length // 2)
            yield [-(off // 2), len({rule for _, rule in steps}), -off], sentence

        return varied_string(problem, random, rated)

    def size(self, problem: Problem) -> int:
        return len(steps_of(problem.grammar, [self.tree(problem)], "leftmost"))
