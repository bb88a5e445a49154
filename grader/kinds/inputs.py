"""The input string of a kind that parses one: reading it, and choosing one for a variant."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from random import Random
from typing import Any

from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import END, Grammar, analysis, quoted, spell
from grader.engine.language import Sentence, near_misses, sample_sentences
from grader.engine.parsers.base import MAX_INPUT, Run, accepts
from grader.kinds.base import Problem
from grader.kinds.options import Option
from grader.notation.lexicon import Lexicon, excerpt
from grader.notation.markup import plain

INPUT_LENGTH = Option("input_length", 6, "About how many tokens a chosen input has", bounds=(1, 40))
FAULTY_INPUT = Option("faulty_input", False, "An input that is chosen is one to reject")

_DRAWN = 24
_MOVES_A_TOKEN = 2.3


@analysis
def _tokens(grammar: Grammar, text: str) -> Sentence:
    lexicon = Lexicon(grammar, [])
    tokens = tuple(text.split())
    if not set(tokens) <= set(grammar.terminals):
        try:
            tokens = lexicon.symbols(plain(text, lexicon.keep))
        except InputError as error:
            raise InputError(f"The input {excerpt(text)} cannot be read: {error}") from None
    tokens = tokens[:-1] if tokens[-1:] == (END,) else tokens
    if stranger := next((token for token in tokens if token not in grammar.terminals), None):
        raise InputError(f"The input holds {stranger}, which is not a terminal of the grammar.")
    if len(tokens) > MAX_INPUT:
        raise LimitError(f"The input has {len(tokens):,} tokens; the limit is {MAX_INPUT}.")
    return tokens


def tokens_of(problem: Problem) -> Sentence:
    if not problem.options["input"].strip():
        raise InputError(
            "This kind needs a string to parse. Set the option input, such as "
            'input="id + id", or to ε for the empty string.'
        )
    return _tokens(problem.grammar, problem.options["input"])


def _candidates(
    grammar: Grammar, random: Random, length: int, faulty: bool
) -> Iterator[list[Sentence]]:
    """Batches of strings, each further from the length that is wanted."""
    draw = near_misses if faulty else sample_sentences
    for least, most in ((length - 2, length + 2), (length // 2, 2 * length), (1, MAX_INPUT // 2)):
        with suppress(LimitError):
            yield draw(grammar, random, _DRAWN, max(least, 1), most)


def varied_input(
    problem: Problem, random: Random, parse: Callable[[Sentence], Run | None], faulty: bool
) -> dict[str, Any]:
    """Chooses an input where none is set. `parse` gives None for one that does not suit."""
    if problem.options["input"].strip():
        return {}
    length = problem.options["input_length"]
    for batch in _candidates(problem.grammar, random, length, faulty):
        merits: dict[Sentence, tuple[bool, float, int]] = {}
        random.shuffle(batch)
        for tokens in batch:
            with suppress(LimitError):
                if steps := parse(tokens):
                    # Equal work is an equal number of moves. One rule alone teaches little.
                    rules = {move.production for _, move in steps} - {None}
                    miss = abs(len(steps) - _MOVES_A_TOKEN * length)
                    merits[tokens] = len(rules) > 1, -miss, -abs(len(tokens) - length)
        if merits:
            tokens = max(merits, key=merits.__getitem__)
            return {"input": spell(quoted(token) if " " in token else token for token in tokens)}
    wanted = "that this parser rejects" if faulty else "that this parser accepts"
    raise InputError(f"No short input was found {wanted}. Set the option input.")


def varied_verdict(
    problem: Problem, random: Random, parse: Callable[[Sentence], Run]
) -> dict[str, Any]:
    """Chooses an input that the parser accepts, or under `faulty_input` one that it rejects."""
    faulty = problem.options["faulty_input"]

    def suiting(tokens: Sentence) -> Run | None:
        steps = parse(tokens)
        return steps if accepts(steps) != faulty else None

    return varied_input(problem, random, suiting, faulty)
