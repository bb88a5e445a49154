"""Words why a step, or a node of a tree, is faulty."""

from grader.engine.chart import Chart
from grader.engine.derivations import Symbols, replacements
from grader.engine.grammar import Grammar, Production, spell
from grader.marking.names import listed


def why_no_rule(grammar: Grammar, left: str, right: Symbols) -> str:
    if not grammar.is_nonterminal(left):
        return f"{left} is a terminal, so it cannot give way to {spell(right)}."
    rules = listed(grammar.alternatives[left])
    return f"The grammar has no rule {left} -> {spell(right)}. For {left} it has {rules}."


def why_underivable(chart: Chart, form: Symbols) -> str:
    """Finds the first symbol of the form that has no place in the sentence."""
    grammar, sentence = chart.grammar, chart.string
    ends = [0]
    for index, symbol in enumerate(form):
        reached = sorted({end for start in ends for end in chart.covers((symbol,), start)})
        if not reached:
            rests = listed((spell(sentence[end:]) for end in ends), most=2, word="or")
            fault = (
                "derives no beginning of" if grammar.is_nonterminal(symbol) else "does not begin"
            )
            if not index:
                return f"{symbol} {fault} {rests}."
            if ends == [len(sentence)]:
                return f"{spell(form[:index])} takes up all of it, leaving nothing for {symbol}."
            return f"After {spell(form[:index])} the rest is {rests}, and {symbol} {fault} that."
        ends = reached
    return f"{spell(form)} gets no further than {spell(sentence[: ends[-1]])}."


def why_dead_end(chart: Chart, rule: Production, form: Symbols) -> str:
    return (
        f"{rule} is a rule, but it leads to {spell(form)}, from which {spell(chart.string)} "
        f"cannot be derived. {why_underivable(chart, form)}"
    )


def why_no_step(chart: Chart, before: Symbols, after: Symbols) -> str:
    grammar = chart.grammar
    if before == after:
        return f"This repeats {spell(before)} without replacing anything."
    start, end = chart.distance(before), chart.distance(after)
    opening = f"No single rule turns {spell(before)} into {spell(after)}."
    if start is not None and end is not None and start - end > 1:
        return f"{opening} That skips ahead by {start - end} steps."
    for at, right in replacements(before, after):
        if grammar.is_nonterminal(before[at]) and right != (before[at],):
            return f"{opening} {why_no_rule(grammar, before[at], right)}"
    return f"{opening} It changes more than one nonterminal, or changes a terminal."
