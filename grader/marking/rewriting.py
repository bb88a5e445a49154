"""Marks a rewritten grammar by checking it: the same sentences, and fit for predictive parsing."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from grader.engine.equivalence import Comparison, compare
from grader.engine.grammar import Grammar, Production, spell
from grader.engine.graphs import reach
from grader.engine.ll1 import ll1_conflicts
from grader.engine.rewriting import common_prefixes, rewrite_ll1, rules_by_left
from grader.engine.symbols import leading_symbols, left_recursive, productive, reachable
from grader.marking.ll1.explain import describe_ll1_conflict
from grader.marking.names import listed
from grader.marking.report import Finding, Report, Sheet, Summary, Verdict
from grader.notation.derivations.rewritten import rule_lines
from grader.notation.document import Block, Heading, Lines, Paragraph

COLUMN, LANGUAGE = "rules", "sentences"
_OTHER_LANGUAGE_SHARE = 0.75
_SAME = "The rewritten grammar must derive exactly the sentences of the original."
_RECURSION = "No nonterminal may derive a string that begins with itself."
_PREFIX = "Alternatives that begin alike must be left-factored."
_CONFLICT = "One lookahead must decide between a nonterminal's alternatives."


class Obstacle(NamedTuple):
    """What keeps a nonterminal from being parsed predictively."""

    left: str
    why: str
    hint: str
    weight: int = 1


def _loop(grammar: Grammar, left: str) -> list[Production]:
    """The fewest rules by which the nonterminal comes to begin with itself."""

    def onward(rule: Production) -> list[Production]:
        leading = leading_symbols(grammar, rule.right)
        return [other for symbol in leading for other in grammar.alternatives.get(symbol, ())]

    parents = reach(grammar.alternatives[left], onward)
    loop = [next(rule for rule in parents if left in leading_symbols(grammar, rule.right))]
    while (parent := parents[loop[0]]) is not None:
        loop.insert(0, parent)
    return loop


def obstacles(grammar: Grammar) -> Iterator[Obstacle]:
    """One loop of left recursion is one obstacle, and the conflicts that it causes are none."""
    used, recursive, blamed = reachable(grammar), left_recursive(grammar), set()
    for left in recursive:
        if left in used and left not in blamed:
            loop = _loop(grammar, left)
            blamed |= {rule.left for rule in loop}
            yield Obstacle(left, f"{left} is left-recursive, by {listed(loop)}.", _RECURSION, 2)
    others = {
        left: [right for right in rights if right[:1] != (left,)]
        for left, rights in rules_by_left(grammar).items()
    }
    prefixes = dict(common_prefixes(others))
    for left, clashes in groupby(ll1_conflicts(grammar), key=lambda clash: clash[0]):
        _, lookahead, rules = next(clashes)
        if left not in used:
            continue
        if left in prefixes:
            why = f"Two alternatives of {left} begin with {spell(prefixes[left])}."
            yield Obstacle(left, why, _PREFIX)
        elif not blamed:
            yield Obstacle(left, describe_ll1_conflict(grammar, lookahead, rules), _CONFLICT)


def _shapes(grammar: Grammar, original: Grammar) -> Counter[tuple[str, ...]]:
    """The rules, with the names of new nonterminals blanked."""
    old = {*original.terminals, *original.nonterminals}
    return Counter(
        tuple(symbol if symbol in old else "" for symbol in (rule.left, *rule.right))
        for rule in grammar.rules
    )


def _nearness(original: Grammar, answer: Grammar, comparison: Comparison) -> float:
    """By sentences or by rules, since leaving out one ε-rule can lose every sentence."""
    _, lost, gained, shared = comparison
    old = _shapes(original, original)
    ours, theirs = (_shapes(g, original) - old for g in (rewrite_ll1(original).grammar, answer))
    if not theirs:
        return 0  # Only deleting the rules that were in the way is no rewriting.
    by_rules = (ours & theirs).total() / max(ours.total(), theirs.total())
    return max(shared / (shared + len(lost) + len(gained)), by_rules)


def _difference(comparison: Comparison) -> Finding:
    length, lost, gained, _ = comparison
    whys = [
        f"{owner} derives {spell(found[0])}, and {other} does not."
        for found, owner, other in sorted(
            [(lost, "The original", "yours"), (gained, "Your grammar", "the original")],
            key=lambda side: len(side[0][0]) if side[0] else 0,
        )
        if found
    ]
    if min(len(found[0]) for found in (lost, gained) if found) <= length + 1:
        whys.insert(1, "No shorter string tells them apart.")
    verdict: Verdict = "wrong" if lost and gained else "missing" if lost else "extra"
    given, expected = (tuple(map(spell, found[:1])) for found in (gained, lost))
    return Finding(LANGUAGE, COLUMN, verdict, given, expected, " ".join(whys), _SAME)


def mark_rewriting(original: Grammar, answer: Grammar | None, length: int) -> Report:
    """The share of the original's obstacles that are gone, less if the sentences have changed."""
    if answer is None:
        blank = Finding(LANGUAGE, COLUMN, "missing", (), (), "There are no rules.", _SAME)
        return Report(0.0, (blank,), sheets=(Sheet("Nonterminal", (COLUMN,), {}),))
    written = {left: " | ".join(map(spell, r)) for left, r in rules_by_left(answer).items()}
    left_over = list(obstacles(answer))
    findings = [
        Finding(left, COLUMN, "wrong", (written[left],), (), why, hint)
        for left, why, hint, _ in left_over
    ]
    before, after = (sum(o.weight for o in found) for found in (obstacles(original), left_over))
    score = max(1 - after / max(before, 1), 0.0)
    rows = {left: {COLUMN: text} for left, text in (*written.items(), (LANGUAGE, ""))}
    comparison = compare(original, answer, length)
    summaries = []
    if comparison.lost or comparison.gained:
        findings.append(_difference(comparison))
        score *= _OTHER_LANGUAGE_SHARE * _nearness(original, answer, comparison)
    elif comparison.length < length:
        text = (
            f"Listing your grammar's sentences gave up, so they were compared only up to "
            f"{comparison.length} tokens, and by a sample of longer ones."
        )
        summaries.append(Summary(text, text))
    unused = [left for left in answer.nonterminals if left not in reachable(answer)]
    warning = f"The start symbol never leads to {listed(unused)}, so those rules are not marked."
    return Report(
        score,
        tuple(findings),
        tuple(summaries),
        (Sheet("Nonterminal", (COLUMN,), rows),),
        warnings=(warning,) if unused else (),
    )


def rewriting_steps(original: Grammar) -> Iterator[Block]:
    result, changes = rewrite_ll1(original)
    yield Heading("Why the grammar is not LL(1)")
    yield from (Paragraph(obstacle.why) for obstacle in obstacles(original))
    yield Heading("The changes")
    if useless := [left for left in original.nonterminals if left not in productive(original)]:
        yield Paragraph(f"Drop every rule with {listed(useless, word='or')}: no sentence uses it.")
    for reason, rules in changes:
        yield Paragraph(reason)
        yield Lines(rule_lines(rules))
    yield Heading("The result")
    yield Lines(rule_lines(rules_by_left(result)))
    yield Paragraph("One lookahead now decides between the alternatives of each nonterminal.")
