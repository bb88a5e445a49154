"""Each target's rate beside plain sampling on the same engine, and a check of what was made.

    python -m benchmarks.generator [TARGET ...] [--count N] [--draws N]

Rates are distinct grammars in a second of CPU time. Plain sampling draws random classroom-size
rules, and keeps those that are reduced, free of cycles and in the class. It is held to no size and
to no taste, which favours it. The check uses the naive construction of the tests.
"""

import argparse
import time
from random import Random

from grader.engine.grammar import Grammar
from grader.engine.symbols import defects
from grader.generator import TARGETS, Request, canonical_key, generate
from tests.support.generated import commonest_shape, in_class
from tests.support.grammars import random_rules

_ENOUGH = 300  # Hits after which plain sampling's rate is known well enough.


def plain_sampling(target: str, draws: int) -> tuple[int, float]:
    """The hits, and the seconds that they took."""
    request, random, found = Request(target), Random(1), set()
    began = time.process_time()
    for _ in range(draws):
        grammar = Grammar.from_rules(random_rules(random))
        if grammar.terminals and not defects(grammar) and request.in_class(grammar):
            found.add(canonical_key(grammar))
            if len(found) == _ENOUGH:
                break
    return len(found), time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("targets", nargs="*", metavar="TARGET", default=list(TARGETS))
    parser.add_argument("--count", type=int, default=1000, help="grammars for each target")
    parser.add_argument("--draws", type=int, default=400_000, help="most draws of plain sampling")
    arguments = parser.parse_args()
    print("target     per second  plain sampling (hits)     times  in class  distinct  top shape")
    for target in arguments.targets:
        began = time.process_time()
        found = generate(target, arguments.count, seed=1)
        rate = len(found) / (time.process_time() - began)
        hits, seconds = plain_sampling(target, arguments.draws)
        # With no hit at all, one is assumed, so the ratio is a lower bound.
        plain = max(hits, 1) / seconds
        print(
            f"{target:10}{rate:11.0f}{plain:16.2f}{f'({hits})':>7}{rate / plain:10.1f}"
            f"{sum(in_class(each, target) for each in found):10}"
            f"{len({each.key for each in found}):10}{commonest_shape(found):11.1%}",
            flush=True,
        )


if __name__ == "__main__":
    main()
