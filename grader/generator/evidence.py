"""A generated grammar with the evidence for its class, worked out on first use."""

from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import Any

from grader.engine.automata import METHOD_TITLES, METHODS, automaton
from grader.engine.classes import classify
from grader.engine.grammar import Grammar, spell
from grader.engine.language import (
    Ambiguity,
    Sentence,
    near_misses,
    parse_trees,
    sample_sentences,
    shortest_yields,
)
from grader.generator.canonical import canonical_key
from grader.generator.limits import TARGETS
from grader.generator.measures import (
    ambiguous_sentence,
    clashes,
    count_states,
    next_weaker,
    properties,
)

_SAMPLES = 4
_SPREAD = 6  # How much longer than the shortest sentence a sample may be.


@dataclass(frozen=True)
class GeneratedGrammar:
    grammar: Grammar
    target: str

    def __str__(self) -> str:
        return str(self.grammar)

    @cached_property
    def key(self) -> str:
        """The same for all grammars that differ only by renaming or rule order."""
        return canonical_key(self.grammar)

    @cached_property
    def properties(self) -> dict[str, int | bool | str]:
        return properties(self.grammar)

    @property
    def _longest(self) -> int:
        return len(shortest_yields(self.grammar)[self.grammar.start]) + _SPREAD

    @cached_property
    def sentences(self) -> list[Sentence]:
        return sample_sentences(self.grammar, Random(self.key), _SAMPLES, 1, self._longest)

    @cached_property
    def near_misses(self) -> list[Sentence]:
        return near_misses(self.grammar, Random(self.key), _SAMPLES, 1, self._longest)

    @cached_property
    def ambiguity(self) -> Ambiguity | None:
        """A short sentence with two trees. A grammar of the target `ambiguous` always has one."""
        sentence = ambiguous_sentence(self.grammar) if self.properties["ambiguous"] else None
        if sentence is None:
            return None
        return Ambiguity(sentence, *parse_trees(self.grammar, sentence, 2))

    @cached_property
    def conflict(self) -> dict[str, Any] | None:
        """A cell that keeps the grammar out of the next weaker class. LR(0) has none."""
        grammar = self.grammar
        table = TARGETS[self.target].failing or next_weaker(str(self.properties["tightest"]))
        if table is None:
            return None
        kind, row, symbol, rules = clashes(grammar, table)[0]
        verb = "predict" if table == "ll1" else "reduce"
        entries = [f"{verb} {rule}" if rule.number else "accept" for rule in rules]
        entries = ["shift"] * (kind == "shift/reduce") + entries
        place = f"row {row}"
        if isinstance(row, int):
            machine = automaton(grammar, next(method for method in METHODS if method == table))
            place = f"state {row} (after {spell(machine.prefix(row))})" if row else "state 0"
        return {
            "table": table,
            "kind": kind,
            "row": str(row),
            "column": symbol,
            "rules": [rule.number for rule in rules],
            "text": f"The {METHOD_TITLES[table]} table has a {kind} conflict in {place} "
            f"on {symbol}: {' or '.join(entries)}.",
        }

    def to_dict(self) -> dict[str, Any]:
        ambiguity = self.ambiguity and {
            "sentence": spell(self.ambiguity.sentence),
            "trees": [self.ambiguity.first.to_dict(), self.ambiguity.second.to_dict()],
        }
        return {
            "grammar": str(self),
            "key": self.key,
            "target": self.target,
            "classes": classify(self.grammar).to_dict(),
            "states": {method: count_states(self.grammar, method) for method in METHODS},
            "conflict": self.conflict,
            "ambiguity": ambiguity,
            "sentences": [spell(sentence) for sentence in self.sentences],
            "near_misses": [spell(string) for string in self.near_misses],
            "properties": dict(self.properties),
        }
