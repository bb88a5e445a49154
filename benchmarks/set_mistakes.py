"""How well mistakes in sets and LL(1) tables are named: python -m benchmarks.set_mistakes [COUNT]

The students are the tests' simulated ones. COUNT grammars are generated for each target.
"""

import sys

import grader
from grader.notation.grammars import read_grammar
from tests.support.set_rates import ALL_KINDS, CASES, recognition, slips

TARGETS = ("ll1", "not-ll1")


def main(count=200):
    drawn = (g for target in TARGETS for g in grader.generate(target, count, 1, epsilon=True))
    grammars = [read_grammar(str(grammar)).grammar for grammar in drawn]
    for kind, mistake in CASES:
        changed, told, likeliest = recognition(kind, mistake, grammars)
        print(f"{kind}, {mistake}: told {told}/{changed}, as the likeliest cause {likeliest}")
    for kind in ALL_KINDS:
        found = slips(kind, grammars)
        print(
            f"{kind}, {len(grammars)} slips: {found.one_cell} cost just their cell; {found.named} "
            f"are named, {found.named_without_cause} of them unlike any simulated student's answer"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
