"""Marks a derivation, each step from the student's own previous form."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

from grader.engine.chart import Chart
from grader.engine.derivations import (
    ORDERS,
    Order,
    Rewrite,
    Symbols,
    choices,
    due,
    rewrites,
    steps_of,
    tree_of,
)
from grader.engine.grammar import Production, spell
from grader.marking.derivations.explain import why_dead_end, why_no_step
from grader.marking.report import Finding, Report, Sheet, Summary, Verdict

COLUMN = "form"
_MOST_MEANT = 4
ONE_STEP = "A step replaces one nonterminal by one of its right sides, and copies all the rest."
LEADS_ON = "Of a nonterminal's rules, choose one from which the sentence can still be derived."
GOES_ON = "A derivation goes on until the form is the sentence itself."


class _Marker:
    """Walks the forms once, in one order."""

    def __init__(self, chart: Chart, order: Order) -> None:
        self.chart, self.grammar, self.order = chart, chart.grammar, order
        self._distance = cache(chart.distance)
        self.form: Symbols = (self.grammar.start,)
        self.findings: list[Finding] = []
        self.steps: list[Rewrite] = []  # Up to the first that no rule makes.
        self.taken = self.earned = self.lost = self.out_of_order = 0
        self.shortest = chart.distance(self.form) or 1
        # A step earns by how near the sentence it gets, and each distance once: padding never pays.
        self._unreached = set(range(self.shortest))
        self._astray = 0
        # After a slip a student may go on from what they wrote or from what they meant.
        self._meant: list[Symbols] = []
        # What they meant, taken on by the rules that they have used since.
        self._shadows: list[Symbols] = []
        # Off the way to the sentence, a step earns only by a rule that the sentence still needed.
        self._needed: Counter[Production] | None = None

    def _following(self, forms: Iterable[Symbols]) -> list[Symbols]:
        grammar, order = self.grammar, self.order
        return [step.apply(form) for form in forms for step in choices(grammar, form, order)]

    def _best(self, forms: Iterable[Symbols]) -> list[Symbols]:
        """Those that derive the sentence, nearest first."""
        distances = {f: steps for f in forms if (steps := self._distance(f)) is not None}
        return sorted(distances, key=distances.__getitem__)

    def _fault(self, verdict: Verdict, given: Symbols | None, why: str, hint: str) -> None:
        options = self._following([self.form, *self._meant])
        expected = tuple(map(spell, (self._best(options) or self._following([self.form]))[:1]))
        shown = () if given is None else (spell(given),)
        self.findings.append(Finding(str(self.taken), COLUMN, verdict, shown, expected, why, hint))

    def take(self, after: Symbols) -> None:
        grammar, before = self.grammar, self.form
        self.taken += 1
        possible = rewrites(grammar, before, after)
        step = next((s for s in possible if s.position == due(grammar, before, self.order)), None)
        if possible and len(self.steps) == self.taken - 1:
            self.steps.append(step or possible[0])
        was_on_track = self._distance(before) is not None
        on_track = self._distance(after) is not None
        if was_on_track and not on_track and self._needed is None:
            rest = steps_of(grammar, self.chart.forest(before), self.order)
            self._needed = Counter(rule for _, rule in rest)
        as_meant = after in self._following(self._meant)
        shadows = self._best(
            option.apply(form)
            for form in self._shadows
            for option in choices(grammar, form, self.order)
            if step and option.production == step.production
        )
        if step and was_on_track and not (on_track or as_meant or shadows):
            self._fault("wrong", after, why_dead_end(self.chart, step.production, after), LEADS_ON)
            self._slip(after)
        elif step or as_meant:
            self._shadows = shadows
            if on_track:
                self._arrive(after)
            elif step and self._needed and self._needed[step.production]:
                self._needed[step.production] -= 1
                self.earned += 1
            else:
                self._astray += 1
            self._meant = []
        else:
            self._no_step(after, possible)
            self._slip(after)
        self.form = after

    def _arrive(self, form: Symbols) -> None:
        if (distance := self._distance(form)) in self._unreached:
            self._unreached -= {distance}
            self.earned += 1

    def _slip(self, after: Symbols) -> None:
        self.lost += 1
        self._meant = self._best(self._following([self.form, *self._meant]))[:_MOST_MEANT]
        self._shadows = self._meant

    def _no_step(self, after: Symbols, possible: Sequence[Rewrite]) -> None:
        grammar, before, order = self.grammar, self.form, self.order
        at = due(grammar, before, order)
        if at is None:
            why = f"{spell(before)} has no nonterminal left, so nothing follows from it."
            self._fault("extra", after, why, ONE_STEP)
        elif possible:
            self.out_of_order += 1
            position, rule = possible[0]
            why = (
                f"This step uses {rule} at symbol {position + 1} of {spell(before)}, but the "
                f"{order} nonterminal is {before[at]}, at symbol {at + 1}."
            )
            hint = f"A {order} derivation always replaces the {order} nonterminal."
            self._fault("wrong", after, why, hint)
        elif between := [f for f in self._following([before]) if after in self._following([f])]:
            # The form itself is in its place. The one left out before it is what costs.
            self._arrive(after)
            why = f"This is two steps in one: {spell(between[0])} comes between."
            self._fault("wrong", after, why, ONE_STEP)
        else:
            self._fault("wrong", after, why_no_step(self.chart, before, after), ONE_STEP)

    def finish(self) -> None:
        """Ending in another sentence needs no finding: the step that led there has one."""
        at = due(self.grammar, self.form, self.order)
        if at is not None and self.chart.string not in self._meant:
            self.taken += 1
            self.lost += self._distance(self.form) or 1
            why = (
                f"The derivation stops at {spell(self.form)}, where {self.form[at]} is still to "
                f"be replaced on the way to {spell(self.chart.string)}."
            )
            self._fault("missing", None, why, GOES_ON)

    @property
    def score(self) -> float:
        if not self.findings:
            return 1.0
        earned = min(self.earned, self.shortest)
        return earned / max(self.shortest, earned + self.lost + self._astray)


def _walk(chart: Chart, forms: Sequence[Symbols], order: Order) -> _Marker:
    marker = _Marker(chart, order)
    for form in forms:
        marker.take(form)
    marker.finish()
    return marker


def mark_derivation(chart: Chart, forms: Sequence[Symbols], orders: Sequence[Order]) -> Report:
    """`forms` come after the start symbol. They are held to the order that suits them best."""
    best = max(
        (_walk(chart, forms, order) for order in orders), key=lambda m: (m.score, -len(m.findings))
    )
    summaries = []
    if best.out_of_order and len(orders) > 1:
        text = f"Either order will do, but keep to one. This was marked as {best.order}."
        summaries.append(Summary(text, text))
    elif best.out_of_order:
        (other,) = (order for order in ORDERS if order != best.order)
        if not _walk(chart, forms, other).findings:
            text = f"This is a {other} derivation, but a {best.order} one was asked for."
            cells = tuple((finding.row, COLUMN) for finding in best.findings)
            summaries.append(Summary(text, text, cells=cells))
    rows = {str(number): {COLUMN: spell(form)} for number, form in enumerate(forms, 1)}
    return Report(
        best.score,
        tuple(best.findings),
        tuple(summaries),
        (Sheet("Step", (COLUMN,), rows),),
        (tree_of(chart.grammar.start, best.steps),) if best.steps else (),
    )
