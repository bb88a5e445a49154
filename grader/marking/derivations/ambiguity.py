"""Marks a proof of ambiguity by checking it: a sentence, and two different trees of it."""

from collections.abc import Iterable
from dataclasses import replace
from difflib import SequenceMatcher

from grader.engine.chart import Chart, is_within_limit
from grader.engine.derivations import ORDERS, Symbols, forms_of, steps_of
from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar, spell
from grader.engine.language import parse_trees
from grader.engine.trees import Tree
from grader.marking.derivations.nodes import mark_tree
from grader.marking.derivations.steps import mark_derivation
from grader.marking.report import Finding, Report, Sheet, Summary
from grader.notation.derivations.ambiguity import FIRST, SECOND, SENTENCE
from grader.notation.derivations.answers import AmbiguityAnswer, Witness
from grader.notation.derivations.outlines import outline

# The second tree is what proves the point, so it weighs the most.
_SENTENCE_SHARE, _BETTER_SHARE, _OTHER_SHARE = 0.25, 0.25, 0.5
_TREES_TRIED = 16
_ALIKE = "Apart from their faults the two could be the same tree, so only the better one earns."
_TWO_TREES = "A grammar is shown to be ambiguous by one sentence that has two different trees."
_DIFFERENT = (
    "The two must differ as trees. A leftmost and a rightmost derivation often build the same one."
)


def _sentence_finding(given: Symbols | None, example: Symbols, why: str) -> Finding:
    return Finding(
        "Sentence",
        SENTENCE,
        "missing" if given is None else "wrong",
        () if given is None else (spell(given),),
        (spell(example),),
        f"{why} {spell(example)} has two trees.",
        _TWO_TREES,
        section=SENTENCE,
    )


def _mark_witness(chart: Chart, witness: Witness, section: str) -> Report:
    if witness.forms:
        report = mark_derivation(chart, witness.forms, ORDERS)
    else:
        report = mark_tree(chart, witness.tree)
    return replace(
        report,
        findings=tuple(replace(finding, section=section) for finding in report.findings),
        summaries=tuple(replace(summary, cells=()) for summary in report.summaries),
        sheets=tuple(replace(sheet, section=section) for sheet in report.sheets),
    )


def _repeated(first: Report, second: Report) -> Report:
    """The second report, earning nothing if it is of the first tree again."""
    (one,), (other,) = first.sheets, second.sheets
    same_tree = first.correct and second.correct and first.trees == second.trees
    if not other.rows or not (same_tree or one.rows == other.rows):
        return second
    why = "This is the first tree again: it applies the same rule at every node."
    row, (column,) = next(iter(other.rows)), other.columns
    given = (other.rows[row][column],)
    finding = Finding(row, column, "wrong", given, (), why, _DIFFERENT, section=SECOND)
    return replace(second, score=0, findings=(finding,))


def _likeness(grammar: Grammar, witness: Witness, tree: Tree) -> float:
    if witness.tree is not None:
        pairs = [(outline(witness.tree), outline(tree))]
    else:
        ways = (forms_of((grammar.start,), steps_of(grammar, [tree], order)) for order in ORDERS)
        pairs = [(tuple(map(spell, witness.forms)), tuple(map(spell, way[1:]))) for way in ways]
    return max(SequenceMatcher(None, a, b, autojunk=False).ratio() for a, b in pairs)


def _aim_apart(chart: Chart, answer: AmbiguityAnswer, sound: Iterable[Tree]) -> bool:
    """Whether the two, faults and all, are nearest to different trees of the sentence."""
    grammar = chart.grammar
    try:
        found = parse_trees(grammar, chart.string, _TREES_TRIED)
    except LimitError:
        found = parse_trees(grammar, chart.string, 2)
    trees = [*sound, *filter(is_within_limit, found)]
    nearest = []
    for witness in (answer.first, answer.second):
        likeness = [_likeness(grammar, witness, tree) for tree in trees]
        nearest.append({n for n, like in enumerate(likeness) if like == max(likeness)})
    return nearest[0].isdisjoint(nearest[1])


def _claimed(grammar: Grammar, answer: AmbiguityAnswer) -> Symbols | None:
    """What both trees spell, or else the stated sentence, or else what one tree spells."""
    ends = [end for end in (answer.first.end, answer.second.end) if end is not None]
    agreed = len(ends) == 2 and ends[0] == ends[1] and _count_trees(grammar, ends[0]) == 2
    if answer.sentence is not None and not agreed:
        return answer.sentence
    return max(ends, key=lambda end: _count_trees(grammar, end), default=None)


def _count_trees(grammar: Grammar, string: Symbols) -> int:
    return 0 if any(map(grammar.is_nonterminal, string)) else len(parse_trees(grammar, string, 2))


def mark_ambiguity(
    grammar: Grammar, answer: AmbiguityAnswer, example: Symbols, is_set: bool
) -> Report:
    """`example` has two trees. Where it `is_set` by the exercise, choosing it earns nothing."""
    sentence = example if is_set else _claimed(grammar, answer)
    if sentence is None:
        return Report(0.0, (_sentence_finding(None, example, "There is no sentence."),))
    count = _count_trees(grammar, sentence)
    stated = sentence if answer.sentence is None else answer.sentence
    sheet = Sheet("", (SENTENCE,), {"Sentence": {SENTENCE: spell(stated)}}, SENTENCE)
    sheets = () if is_set else (sheet,)
    if not count:
        fault = (
            "holds a nonterminal" if any(map(grammar.is_nonterminal, sentence)) else "has no tree"
        )
        why = f"{spell(sentence)} is not a sentence of this grammar: it {fault}."
        trees = tuple(w.tree for w in (answer.first, answer.second) if w.tree is not None)
        return Report(0.0, (_sentence_finding(sentence, example, why),), (), sheets, trees)
    chart = Chart(grammar, sentence)
    first = _mark_witness(chart, answer.first, FIRST)
    second = _repeated(first, _mark_witness(chart, answer.second, SECOND))
    other, better = sorted((first.score, second.score))
    findings = (*first.findings, *second.findings)
    summaries = dict.fromkeys((*first.summaries, *second.summaries))
    sound = (tree for report in (first, second) if report.correct for tree in report.trees)
    if count == 2 and 0 < other < 1 and not _aim_apart(chart, answer, sound):
        other = 0
        summaries[Summary(_ALIKE, _ALIKE)] = None
    score = _BETTER_SHARE * better + _OTHER_SHARE * other
    warnings = []
    if is_set:
        score /= 1 - _SENTENCE_SHARE
        if stated != sentence:
            warnings.append("The exercise sets the sentence, so the one you stated is not used.")
    elif count == 1:
        why = f"{spell(sentence)} has only one parse tree, so it cannot show the ambiguity."
        score, findings = 0.0, (_sentence_finding(sentence, example, why), *findings)
    elif stated != sentence:
        why = f"You state {spell(stated)}, but both your trees are of another sentence."
        findings = (_sentence_finding(stated, sentence, why), *findings)
    else:
        score += _SENTENCE_SHARE
    return Report(
        score,
        findings,
        tuple(summaries),
        (*sheets, *first.sheets, *second.sheets),
        (*first.trees, *second.trees),
        warnings=tuple(warnings),
    )
