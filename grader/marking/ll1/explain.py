"""Words why a production is, or is not, in a cell of the LL(1) table."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from grader.engine.grammar import END, EPSILON, Grammar, Production, spell
from grader.engine.graphs import reach
from grader.engine.reasons import Use, can_end
from grader.engine.sets import first_of
from grader.marking import set_reasons as reasons
from grader.marking.names import listed
from grader.notation.answers import Prediction

_Spot = tuple[str, bool]  # A nonterminal, and whether the lookahead can come straight after it.


def shown(prediction: Prediction) -> str:
    return f"{prediction.left} -> {spell(prediction.right)}"


def why_predicted(grammar: Grammar, rule: Production, lookahead: str) -> str:
    if rule.right[:1] == (lookahead,):
        return f"{rule} goes under {lookahead}, which its right side begins with."
    if lookahead in first_of(grammar, rule.right):
        why = reasons.why_in_first(grammar, rule.right, lookahead)
        return f"{rule} goes under FIRST of its right side. {why}"
    vanishes = f"{reasons.why_nullable(grammar, rule.right)} " if rule.right else ""
    why = reasons.why_in_follow(grammar, rule.left, lookahead)
    return f"{vanishes}{'So ' if vanishes else ''}{rule} goes under FOLLOW({rule.left}). {why}"


def why_not_predicted(grammar: Grammar, row: str, lookahead: str, entry: Prediction) -> str:
    if lookahead == EPSILON:
        return f"ε is not input, so it has no column: a nullable rule goes under FOLLOW({row})."
    if entry.left != row:
        return f"The row of {row} holds only rules for {row}, and {shown(entry)} is not one."
    if all(rule.right != entry.right for rule in grammar.alternatives.get(row, ())):
        return f"The grammar has no rule {shown(entry)}."
    if entry.right and not grammar.is_nonterminal(entry.right[0]):
        return f"{shown(entry)} begins with {entry.right[0]}, so it goes under that alone."
    sentences = [f"{shown(entry)} does not belong under {lookahead}."]
    if entry.right and lookahead != END:
        sentences.append(reasons.why_not_in_first(grammar, entry.right, lookahead))
    if EPSILON in first_of(grammar, entry.right):
        sentences.append(reasons.why_not_in_follow(grammar, row, lookahead))
    else:
        sentences.append(reasons.why_not_nullable(grammar, entry.right))
        sentences.append(f"So FOLLOW({row}) plays no part.")
    return " ".join(sentences)


def _prefix(grammar: Grammar, row: str, lookahead: str, followed: bool) -> list[str] | None:
    """What has been parsed when the nonterminal comes up, if need be with the lookahead after."""

    def steps(spot: _Spot) -> Iterator[tuple[_Spot, Use]]:
        for rule in grammar.alternatives[spot[0]]:
            for position, symbol in enumerate(rule.right):
                if grammar.is_nonterminal(symbol):
                    use = Use(rule, position)
                    inherits = spot[1] and can_end(grammar, use)
                    yield (symbol, inherits or lookahead in first_of(grammar, use.after)), use

    parents = reach([(grammar.start, lookahead == END)], lambda at: [s for s, _ in steps(at)])
    path = [spot for spot in parents if spot[0] == row and (spot[1] or not followed)][:1]
    if not path:
        return None
    while (parent := parents[path[-1]]) is not None:
        path.append(parent)
    return [
        symbol
        for source, target in pairwise(reversed(path))
        for symbol in next(use for spot, use in steps(source) if spot == target).before
    ]


def describe_ll1_conflict(grammar: Grammar, lookahead: str, rules: Sequence[Production]) -> str:
    """A prefix that reaches the cell, and the rules that clash there."""
    row = rules[0].left
    followed = any(lookahead not in first_of(grammar, rule.right) for rule in rules)
    prefix = _prefix(grammar, row, lookahead, followed)
    where = f"After the prefix {spell(prefix)}" if prefix else "At the very start"
    if prefix is None:
        where = "In a row that is never reached"
    choices = listed(f"{rule} (rule {rule.number})" for rule in rules)
    return (
        f"{where}, with {row} to expand and {lookahead} next, the parser cannot choose between "
        f"{choices}."
    )
