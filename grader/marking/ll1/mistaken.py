"""Fills an LL(1) table as a student would, and names the mistakes in theirs."""

from collections.abc import Mapping, Sequence
from functools import partial

from grader.engine.grammar import EPSILON, Grammar
from grader.marking.diagnosis import Diagnosis
from grader.marking.earlier import Earlier, carrying
from grader.marking.sets import mistaken
from grader.marking.sets.mistaken import Flaw, Place, named, scan_flaws, within
from grader.marking.sets.passes import TEXTBOOK, Procedure, Sets
from grader.notation.answers import Prediction

Predictions = Mapping[Place, frozenset[Prediction]]  # The filled cells.

_TABLE_FLAWS = (
    Flaw("nullable-rule-missed", {"nullable_under_follow": "literal"}),
    Flaw("epsilon-as-symbol", {"epsilon_column": True}),
    Flaw("epsilon-as-symbol", {"epsilon_column": True, "nullable_under_follow": "none"}),
    *scan_flaws("table_scan"),
)
# For a table whose sets were not shown, and may be where it went wrong.
_ALL_FLAWS = (
    *_TABLE_FLAWS,
    *mistaken.SET_FLAWS,
    *scan_flaws("first_scan", "table_scan"),
    *scan_flaws("first_scan", "follow_scan", "table_scan"),
)


def table_by(
    grammar: Grammar, sets: tuple[Sets, Sets] | None, procedure: Procedure = TEXTBOOK
) -> Predictions:
    """The table that the procedure fills from FIRST and FOLLOW, or else from its own sets."""
    first, follow = sets or (
        mistaken.first_by(grammar, procedure),
        mistaken.follow_by(grammar, procedure),
    )
    cells: dict[Place, frozenset[Prediction]] = {}
    for rule in grammar.rules:
        begins = procedure.table_scan.first_of(grammar, first, rule.right)
        columns = begins if procedure.epsilon_column else begins - {EPSILON}
        under_follow = {"all": EPSILON in begins, "literal": not rule.right, "none": False}
        if under_follow[procedure.nullable_under_follow]:
            columns |= follow[rule.left]
        for column in sorted(columns):
            held = cells.get((rule.left, column), frozenset())
            cells[rule.left, column] = held | {Prediction(rule.left, rule.right)}
    return cells


def shows_both_sets(earlier: Earlier) -> bool:
    return all(carrying(earlier, "first-follow", kind) for kind in ("first", "follow"))


def diagnose(
    grammar: Grammar,
    given: Predictions,
    right: Predictions,
    faulty: Sequence[Place],
    sets: tuple[Sets, Sets] | None,
    sets_shown: bool,
) -> list[Diagnosis[Place]]:
    """The likeliest cause first. `sets` are the student's own, as far as they are known."""
    if not given or not faulty:
        return []
    flaws = _TABLE_FLAWS if sets_shown else _ALL_FLAWS
    fits = [mistaken.fit(grammar, given, partial(table_by, grammar, None), flaws)]
    if sets:
        own = mistaken.fit(grammar, given, partial(table_by, grammar, sets), _TABLE_FLAWS)
        fits.insert(0, own)
    fitted = within(min(fits, key=lambda fit: fit.distance).diagnoses, faulty)
    column = named("epsilon-as-symbol", [place for place in faulty if place[1] == EPSILON])
    hidden = [p for p in faulty if p in given and given[p] < right.get(p, frozenset())]
    if len(hidden) == len(faulty):
        return [named("conflict-hidden", hidden), *fitted]
    explained = {place for diagnosis in fitted for place in diagnosis.places}
    return [
        column,
        *fitted,
        named("conflict-hidden", [p for p in hidden if p not in explained]),
    ]
