"""The language of a grammar: its sentences, strings just outside it, and its ambiguity.

Every search counts its steps, and raises `LimitError` if it has to give up.
"""

from itertools import islice
from random import Random
from typing import NamedTuple

from grader.engine.classes import tightest_class
from grader.engine.earley import accepts, parse_trees
from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar
from grader.engine.limits import Budget
from grader.engine.trees import Tree
from grader.engine.yields import (
    LISTING_STEPS,
    Sentence,
    derivations,
    random_sentences,
    sentences,
    shortest_contexts,
    shortest_yields,
)

__all__ = [
    "Ambiguity",
    "Sentence",
    "accepts",
    "find_ambiguity",
    "near_misses",
    "parse_trees",
    "sample_sentences",
    "sentences",
    "short_ambiguous_sentence",
    "shortest_yields",
]

_DRAWS_EACH = 20
_AMBIGUITY_DRAWS = 200


class Ambiguity(NamedTuple):
    sentence: Sentence
    first: Tree
    second: Tree


def sample_sentences(
    grammar: Grammar, random: Random, count: int, min_length: int = 1, max_length: int = 10
) -> list[Sentence]:
    """Different random sentences, shortest first. Fewer than `count` if no more turn up."""
    draws = _DRAWS_EACH * count
    budget = Budget(LISTING_STEPS + draws * max_length, "Drawing sentences", "Ask for fewer.")
    found: dict[Sentence, None] = {}
    for drawn in islice(random_sentences(grammar, random, min_length, max_length, budget), draws):
        found[drawn] = None
        if len(found) == count:
            break
    return sorted(found, key=len)


def _slip(grammar: Grammar, random: Random, sentence: Sentence) -> Sentence:
    """The sentence with one token added, dropped or replaced, or two neighbours swapped."""
    at, token = random.randint(0, len(sentence)), (random.choice(grammar.terminals),)
    before, after = sentence[:at], sentence[at:]
    swapped = after[:2][::-1] + after[2:]
    return before + random.choice([token + after, after[1:], token + after[1:], swapped])


def near_misses(
    grammar: Grammar, random: Random, count: int, min_length: int = 1, max_length: int = 10
) -> list[Sentence]:
    """Different non-empty strings, each one slip away from a sentence and not a sentence itself.

    The lengths are those of the sentences. Fewer than `count` if no more turn up.
    """
    shortest = shortest_yields(grammar).get(grammar.start)
    if shortest is None or not grammar.terminals:
        return []
    sources = sample_sentences(grammar, random, 2 * count, min_length, max_length) or [shortest]
    found: dict[Sentence, None] = {}
    for _ in range(_DRAWS_EACH * count):
        string = _slip(grammar, random, random.choice(sources))
        if string and not accepts(grammar, string):
            found[string] = None
            if len(found) == count:
                break
    return sorted(found, key=len)


def short_ambiguous_sentence(grammar: Grammar, max_length: int, steps: int) -> Sentence | None:
    """A shortest sentence with two trees, or None if there is none of at most `max_length`."""
    budget = Budget(steps, "The search for a sentence with two trees", "Use a smaller grammar.")
    for symbol, string, again in derivations(grammar, max_length, budget):
        if again:
            before, after = shortest_contexts(grammar)[symbol]
            return before + string + after
    return None


def find_ambiguity(
    grammar: Grammar, max_length: int = 20, steps: int = 100_000
) -> Ambiguity | None:
    """A sentence with two of its trees, or None if no sentence of at most `max_length` has two.

    Ambiguity is undecidable. When there are too many short sentences to try them all, random ones
    are tried, and if none of those has two trees either, `LimitError` says that the search gave up.
    """
    if tightest_class(grammar) != "not-lr1":
        return None
    try:
        sentence = short_ambiguous_sentence(grammar, max_length, steps)
    except LimitError:
        drawn = sample_sentences(grammar, Random(0), _AMBIGUITY_DRAWS, 1, max_length)
        sentence = next((s for s in drawn if len(parse_trees(grammar, s, 2)) == 2), None)
        if sentence is None:
            raise
    return None if sentence is None else Ambiguity(sentence, *parse_trees(grammar, sentence, 2))
