"""From the mistaken methods that were tried on an answer, to named findings and summaries."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Generic, Protocol, TypeVar

from grader.marking.mistakes import MISTAKES
from grader.marking.report import Finding, Summary
from grader.marking.states import Located

# A row and a column or an item. A state that the student never named has a row below zero.
Place = TypeVar("Place", bound=tuple[Hashable, Hashable])


class Compared(Protocol[Place]):
    @property
    def faults(self) -> Mapping[Place, Located]: ...


@dataclass(frozen=True)
class Diagnosis(Generic[Place]):
    mistake: str
    why: str
    places: list[Place]  # The faults that the mistake explains.


def explained_by(own: Compared[Place], other: Compared[Place]) -> list[Place]:
    """The faults that are none when the answer is compared with another automaton."""
    still_missing = {place[1] for place, fault in other.faults.items() if fault.cause == "missing"}
    return [
        place
        for place, fault in own.faults.items()
        if (
            place[1] not in still_missing if fault.cause == "missing" else place not in other.faults
        )
    ]


def best_fits(
    tried: Iterable[tuple[float, Diagnosis[Place]]], cost: float
) -> list[Diagnosis[Place]]:
    """The methods whose results are closer to the answer than the right one, which costs `cost`.

    A slip seldom passes this test, since it lacks all else that the method would have changed.
    Methods that fit equally well cannot be told apart, so all of them are kept. A worse fit is kept
    only for the faults that the better ones leave unexplained.
    """
    closer = sorted((pair for pair in tried if pair[0] < cost), key=lambda pair: pair[0])
    fits = []
    claimed: set[Place] = set()
    for remaining, diagnosis in closer:
        fresh = [place for place in diagnosis.places if place not in claimed]
        if remaining == closer[0][0]:
            fits.append(diagnosis)
        elif len(fresh) > 1:
            fits.append(replace(diagnosis, places=fresh))
        claimed.update(fresh)
    return fits


def first_named(diagnoses: list[Diagnosis[Place]]) -> dict[Place, str]:
    return {place: d.mistake for d in reversed(diagnoses) for place in d.places}


def summarise(
    diagnoses: list[Diagnosis[Place]], findings: Mapping[Place, Finding]
) -> Iterator[Summary]:
    """One summary for each mistake."""
    named = first_named(diagnoses)
    for mistake in dict.fromkeys(d.mistake for d in diagnoses if d.places):
        own = [d for d in diagnoses if d.mistake == mistake and d.places]
        places = {place for d in own for place in d.places}
        why = own[0].why
        if all(named[place] != mistake for place in places):
            why = f"The same faults also fit another cause. {why}"
        cells = tuple((f.row, f.column) for place, f in findings.items() if place in places)
        yield Summary(why, MISTAKES[mistake].rule, mistake, cells)
