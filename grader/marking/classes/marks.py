"""Marks a classification: a cell for each class, and one for each conflict that is asked for."""

from collections.abc import Iterator

from grader.engine.automata import METHOD_TITLES, METHODS
from grader.engine.classes import classify
from grader.engine.grammar import Grammar
from grader.marking.classes.evidence import is_in, justifies, sample_conflict, why_class
from grader.marking.names import listed
from grader.marking.report import Finding, Report, Sheet, Summary, Verdict
from grader.notation.classes import (
    ANSWER,
    CLASSES,
    CONFLICT,
    CORNER,
    LABELS,
    ClassesAnswer,
    wider_classes,
)
from grader.notation.conflict_claims import ConflictClaim
from grader.notation.sets.names import yes_or_no

_TIGHTEST = "Tightest"
_CONFLICT_RULE = (
    "A no is justified by one cell of that class's table with two entries: name its lookahead "
    "and the rules or items that clash there."
)


def _verdict_cell(grammar: Grammar, name: str, said: bool | None) -> Finding | None:
    truth = is_in(grammar, name)
    if said == truth:
        return None
    title = METHOD_TITLES[name]
    return Finding(
        LABELS[name],
        ANSWER,
        "missing" if said is None else "wrong",
        () if said is None else (yes_or_no(said),),
        (yes_or_no(truth),),
        why_class(grammar, name),
        f"A grammar without a cycle is {title} just when each cell of its {title} table holds at "
        "most one entry, before any precedence is applied.",
    )


def _objection(name: str, claim: ConflictClaim) -> str:
    if claim.cycle:
        return f"{claim.nonterminal} does not derive itself."
    if claim.strays:
        return "You cite a rule that the grammar does not have."
    if claim.left_recursion and name == "ll1":
        return f"{claim.nonterminal or 'The grammar'} is not left-recursive."
    if claim.left_recursion:
        return "Left recursion is no obstacle to an LR parser."
    return f"No cell of the {METHOD_TITLES[name]} table holds the conflict that you describe."


def _conflict_cell(grammar: Grammar, name: str, answer: ClassesAnswer) -> Finding | None:
    """A conflict that keeps the grammar out of a wider class keeps it out of this one too."""
    claim, outside = answer.conflicts.get(name), not is_in(grammar, name)
    usable = [name, *wider_classes(name)] if claim else wider_classes(name)
    if outside and any(
        (cited := claim or answer.conflicts.get(other))
        and not is_in(grammar, other)
        and justifies(grammar, other, cited)
        for other in usable
    ):
        return None
    verdict: Verdict = "extra" if not outside else "wrong" if claim else "missing"
    objection = f"{_objection(name, claim)} " if claim else ""
    return Finding(
        LABELS[name],
        CONFLICT,
        verdict,
        (claim.text,) if claim else (),
        (sample_conflict(grammar, name),) if outside else (),
        objection + why_class(grammar, name),
        _CONFLICT_RULE,
    )


def _stray_tightest(grammar: Grammar, answer: ClassesAnswer) -> Iterator[Finding]:
    """A tightest class is a fault of its own only if it is wrong and belies the other answers."""
    implied = next((name for name in METHODS if answer.verdicts.get(name)), "not-lr1")
    right = classify(grammar).tightest
    if answer.tightest is not None and answer.tightest not in (right, implied):
        yield Finding(
            _TIGHTEST,
            ANSWER,
            "wrong",
            (LABELS[answer.tightest],),
            (LABELS[right],),
            why_class(grammar, right if right in METHODS else METHODS[-1]),
            "The tightest class is that of the weakest LR method whose table has no conflict.",
        )


def _contradictions(answer: ClassesAnswer) -> Iterator[Summary]:
    for name in CLASSES:
        denied = [LABELS[c] for c in wider_classes(name) if answer.verdicts.get(c) is False]
        if answer.verdicts.get(name) and denied:
            text = f"Your answers disagree: every {LABELS[name]} grammar is also {listed(denied)}."
            yield Summary(text, text)
            return


def _sheet(answer: ClassesAnswer, justify: bool) -> Sheet:
    rows: dict[str, dict[str, str]] = {LABELS[name]: {} for name in CLASSES}
    for name, said in answer.verdicts.items():
        rows[LABELS[name]][ANSWER] = yes_or_no(said)
    for name, claim in answer.conflicts.items():
        rows[LABELS[name]][CONFLICT] = claim.text
    if answer.tightest:
        rows[_TIGHTEST] = {ANSWER: LABELS[answer.tightest]}
    return Sheet(CORNER, (ANSWER, CONFLICT) if justify else (ANSWER,), rows)


def mark_classes(grammar: Grammar, answer: ClassesAnswer, justify: bool) -> Report:
    cells: list[Finding | None] = []
    for name in CLASSES:
        said = answer.verdicts.get(name)
        cells.append(_verdict_cell(grammar, name, said))
        # A wrong yes or no has cost its cell, and the conflict beside it is not blamed again.
        if justify and cells[-1] is None and (not said or name in answer.conflicts):
            cells.append(_conflict_cell(grammar, name, answer))
    cells += _stray_tightest(grammar, answer)
    return Report(
        cells.count(None) / len(cells),
        tuple(finding for finding in cells if finding),
        tuple(_contradictions(answer)),
        (_sheet(answer, justify),),
    )
