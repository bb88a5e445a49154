"""Writes the recursive-descent parser of an LL(1) grammar as a Python program."""

import re
from collections.abc import Iterator

from grader.engine.grammar import END, Grammar, analysis
from grader.engine.ll1 import predict_bits
from grader.engine.sets import members

_OPENING = f"""\
import sys

tokens = [*sys.argv[1:], {END!r}]


def error():
    print('error')
    sys.exit(1)


def match(terminal):
    if tokens[0] != terminal:
        error()
    print('match', tokens.pop(0))"""


@analysis
def procedure_names(grammar: Grammar) -> dict[str, str]:
    """A Python name for each nonterminal: `parse_E_prime` for `E'`."""
    names: dict[str, str] = {}
    for left in grammar.nonterminals:
        name = "parse_" + re.sub(r"[^A-Za-z0-9]+", "_", left.replace("'", "_prime")).strip("_")
        while name in names.values():
            name += "_"
        names[left] = name
    return names


def _procedure(grammar: Grammar, left: str) -> Iterator[str]:
    names = procedure_names(grammar)
    yield f"def {names[left]}():"
    yield f"    print('call', {left!r})"
    keyword = "if"
    for rule in grammar.alternatives[left]:
        if lookaheads := members(grammar, predict_bits(grammar, rule)):
            yield f"    {keyword} tokens[0] in {list(lookaheads)!r}:"
            calls = [f"{names[s]}()" if s in names else f"match({s!r})" for s in rule.right]
            yield from (f"        {call}" for call in calls or ["pass"])
            keyword = "elif"
    yield from ("    error()",) if keyword == "if" else ("    else:", "        error()")


def program(grammar: Grammar) -> tuple[str, ...]:
    """Its lines. It takes the tokens as arguments, and prints its calls and matches."""
    lines = _OPENING.split("\n")
    for left in grammar.nonterminals:
        lines += ["", "", *_procedure(grammar, left)]
    start = procedure_names(grammar)[grammar.start]
    ending = (f"{start}()", f"if tokens != [{END!r}]:", "    error()", "print('accept')")
    return (*lines, "", "", *ending)
