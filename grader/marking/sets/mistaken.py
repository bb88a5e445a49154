"""Names mistakes by running mistaken procedures and seeing which one the answer fits.

A flaw is taken on when it brings the procedure's result closer to the student's. A slip seldom
passes that test, since it lacks all else that the flaw would have changed.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from grader.engine.grammar import Grammar, analysis
from grader.marking.diagnosis import Diagnosis
from grader.marking.mistakes import MISTAKES
from grader.marking.sets.passes import TEXTBOOK, Procedure, Scan, Sets, work_first, work_follow

Place = tuple[str, str]  # A row and a column.
Cells = Mapping[Place, frozenset[Hashable]]

MAX_DIAGNOSED_RULES = 300
_MOST_FLAWS = 3

_WHAT_WAS_DONE = {
    "end-marker-missing": "You left $ out of FOLLOW of the start symbol, and so of its heirs.",
    "epsilon-in-follow": "You put ε in FOLLOW.",
    "epsilon-leaked": "You took a string to be nullable because it begins with a nullable symbol.",
    "stopped-at-nullable": "You stopped at a nullable symbol, and did not look past it.",
    "follow-not-inherited": "You did not pass FOLLOW of a left side on to the end of its rule.",
    "stopped-early": "You worked with the sets as they stand after one pass over the rules.",
    "nonterminal-in-set": "You put a nonterminal in a set.",
    "epsilon-as-symbol": "You gave ε a column.",
    "conflict-hidden": "You wrote one rule where the construction puts several.",
    "nullable-rule-missed": "You filled FOLLOW columns only for the rules written as ε.",
}


class Flaw(NamedTuple):
    mistake: str
    changes: dict[str, Any]  # To the fields of a `Procedure`.
    rare: bool = False  # A single member is then likelier to be a slip.


class Fit(NamedTuple):
    distance: int  # The members in which the answer still differs from the fitted procedure's.
    diagnoses: list[Diagnosis[Place]]


def scan_flaws(*fields: str) -> list[Flaw]:
    """The ways of misreading FIRST of a string, made in these steps of the procedure."""
    scans = (
        ("epsilon-leaked", Scan("own", "first")),
        ("epsilon-leaked", Scan("true", "first")),
        ("epsilon-leaked", Scan("true", "true-first")),
        ("stopped-at-nullable", Scan("none", "all")),
        ("stopped-at-nullable", Scan("none", "first")),
        ("stopped-at-nullable", Scan("none", "never")),
    )
    return [Flaw(mistake, dict.fromkeys(fields, scan)) for mistake, scan in scans]


# Where two flaws fit equally, the one that comes first is the likelier.
FIRST_FLAWS = (
    *scan_flaws("first_scan"),
    Flaw("stopped-early", {"first_pass": "rules"}),
    Flaw("stopped-early", {"first_pass": "snapshot"}, rare=True),
)
FOLLOW_FLAWS = (
    Flaw("end-marker-missing", {"seeds_end_marker": False}),
    Flaw("follow-not-inherited", {"inherits_follow": False}),
    *scan_flaws("follow_scan"),
    Flaw("follow-not-inherited", {"follow_scan": Scan("own", "never")}, rare=True),
    Flaw("stopped-early", {"follow_pass": "rules"}),
    Flaw("stopped-early", {"follow_pass": "nonterminals"}),
    Flaw("stopped-early", {"follow_pass": "snapshot"}, rare=True),
)
# For FOLLOW sets whose FIRST sets were not shown, and may be where it went wrong.
SET_FLAWS = (
    *FOLLOW_FLAWS,
    *scan_flaws("first_scan", "follow_scan"),
    *(flaw._replace(rare=True) for flaw in FIRST_FLAWS),
    Flaw("stopped-early", {"first_pass": "rules", "follow_pass": "rules"}),
)


@analysis
def _first(grammar: Grammar, procedure: Procedure) -> Sets:
    return work_first(grammar, procedure).sets


def first_by(grammar: Grammar, procedure: Procedure) -> Sets:
    """Kept with the grammar, and shared by all the procedures that agree on FIRST."""
    return _first(grammar, Procedure(procedure.first_scan, procedure.first_pass))


def follow_by(grammar: Grammar, procedure: Procedure, first: Sets | None = None) -> Sets:
    return work_follow(grammar, first or first_by(grammar, procedure), procedure).sets


@analysis
def mistaken_follow_sets(grammar: Grammar) -> list[tuple[str, Sets]]:
    """Each mistake with the FOLLOW sets that it yields, once for each different result."""
    found: list[tuple[str, Sets]] = []
    if len(grammar.rules) <= MAX_DIAGNOSED_RULES:
        for mistake, changes, _ in SET_FLAWS:
            result = (mistake, follow_by(grammar, replace(TEXTBOOK, **changes)))
            if result not in found:
                found.append(result)
    return found


def _differences(one: Cells, other: Cells) -> dict[Place, int]:
    nothing: frozenset[Hashable] = frozenset()
    sizes = {p: len(one.get(p, nothing) ^ other.get(p, nothing)) for p in {**one, **other}}
    return {place: size for place, size in sizes.items() if size}


def fit(
    grammar: Grammar, given: Cells, run: Callable[[Procedure], Cells], flaws: Sequence[Flaw]
) -> Fit:
    """Adds to the textbook's procedure the flaw that helps most, for as long as one helps."""

    def distance(cells: Cells) -> int:
        return sum(_differences(given, cells).values())

    procedure, cells = TEXTBOOK, run(TEXTBOOK)
    found: list[Diagnosis[Place]] = []
    for _ in range(_MOST_FLAWS if len(grammar.rules) <= MAX_DIAGNOSED_RULES else 0):
        taken = {diagnosis.mistake for diagnosis in found}
        untried = [flaw for flaw in flaws if flaw.mistake not in taken]
        if not untried or not distance(cells):
            break
        trials = [(flaw, run(replace(procedure, **flaw.changes))) for flaw in untried]
        best, result = min(trials, key=lambda trial: distance(trial[1]))
        alike = [flaw for flaw, other in trials if not _differences(other, result)]
        # One member is too little to convict of a rare mistake, or of a further one.
        needed = 2 if found or all(flaw.rare for flaw in alike) else 1
        if distance(cells) - distance(result) < needed:
            break
        changed = list(_differences(cells, result))
        names = dict.fromkeys(flaw.mistake for flaw in alike)
        found += [named(mistake, changed) for mistake in names]
        procedure, cells = replace(procedure, **best.changes), result
    unexplained = _differences(given, cells)
    return Fit(
        distance(cells),
        [replace(d, places=[p for p in d.places if p not in unexplained]) for d in found],
    )


def named(mistake: str, places: Iterable[Place]) -> Diagnosis[Place]:
    return Diagnosis(mistake, f"{_WHAT_WAS_DONE[mistake]} {MISTAKES[mistake].rule}", list(places))


def within(
    diagnoses: Iterable[Diagnosis[Place]], faulty: Iterable[Place]
) -> list[Diagnosis[Place]]:
    """A mistaken procedure may also change cells that are right, or are blamed on another part."""
    blamed = set(faulty)
    return [replace(d, places=[p for p in d.places if p in blamed]) for d in diagnoses]
