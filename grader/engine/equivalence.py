"""Whether two grammars have the same sentences. That is undecidable, so a length bounds it."""

from random import Random
from typing import NamedTuple

from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar, analysis
from grader.engine.language import Sentence, accepts, sample_sentences, sentences
from grader.engine.yields import shortest_contexts, shortest_yields

_LONGER_SAMPLES = 20


class Comparison(NamedTuple):
    length: int  # Every sentence of this length or less was compared.
    lost: list[Sentence]  # Shortest first.
    gained: list[Sentence]
    shared: int


@analysis
def _listing(grammar: Grammar, length: int) -> tuple[list[Sentence], int]:
    """The sentences, and the length up to which none is missing."""
    found: list[Sentence] = []
    try:
        found.extend(sentences(grammar, length))
    except LimitError:
        return found, len(found[-1]) - 1 if found else -1
    return found, length


def comparable_length(grammar: Grammar, length: int) -> int:
    """The length, raised until every rule is used, then cut to what can be listed."""
    shortest, contexts = shortest_yields(grammar), shortest_contexts(grammar)
    for rule in grammar.rules:
        if rule.left in contexts and all(symbol in shortest for symbol in rule.right):
            parts = (*contexts[rule.left], *(shortest[symbol] for symbol in rule.right))
            length = max(length, sum(map(len, parts)))
    return _listing(grammar, length)[1]


def _longer_misses(grammar: Grammar, other: Grammar, length: int) -> list[Sentence]:
    drawn = sample_sentences(grammar, Random(0), _LONGER_SAMPLES, length + 1, 2 * length + 4)
    return [sentence for sentence in drawn if not accepts(other, sentence)]


def compare(original: Grammar, other: Grammar, length: int) -> Comparison:
    """Where all the short sentences agree, a fixed sample of longer ones is tried too."""
    (ours, our_length), (theirs, their_length) = _listing(original, length), _listing(other, length)
    length = min(our_length, their_length)
    wanted, given = set(ours), set(theirs)
    # A listing that gave up still shows what its grammar derives.
    lost = [s for s in ours if len(s) <= their_length and s not in given]
    gained = [s for s in theirs if len(s) <= our_length and s not in wanted]
    shared = len(wanted & given)
    if not lost and not gained:
        lost, gained = (
            _longer_misses(original, other, length),
            _longer_misses(other, original, length),
        )
    return Comparison(length, lost, gained, shared)
