"""Marks a list of an LR table's conflicts, under the student's own state names."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from grader.engine.automata import METHOD_TITLES, Method
from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar
from grader.engine.origins import origins
from grader.engine.tables import Conflict, lr_table
from grader.marking.assignment import affordable, best_pairs
from grader.marking.earlier import Earlier, carrying
from grader.marking.lr.carried import ITEM_KINDS
from grader.marking.names import StateNames, describe_conflict
from grader.marking.report import Finding, Report, Sheet, Verdict
from grader.notation.conflict_claims import CitedRule, ConflictClaim
from grader.notation.conflicts import (
    CONFLICT,
    LOOKAHEAD,
    NUMBER,
    RESOLUTION,
    STATE,
    UNRESOLVED,
    ConflictsAnswer,
    Listed,
    columns_for,
)

_RULE = (
    "A conflict is a cell with several actions before precedence is applied. Give its state, its "
    "lookahead and its sort. If you name rules, name each one that could be reduced there."
)
_SETTLING_RULE = (
    "Compare the precedence of the rule, which is that of its last terminal or its %prec, with "
    "the lookahead's. The higher wins, and associativity breaks a tie."
)
_CARRIED = "This follows correctly from your own table, so the fault lies there."


class _Claimed(NamedTuple):
    entry: Listed
    lookahead: str


def resolution(conflict: Conflict) -> str:
    if not conflict.settled:
        return UNRESOLVED
    return conflict.remaining[0].kind if conflict.remaining else "error"


def clash(grammar: Grammar, method: Method, conflict: Conflict) -> str:
    """The conflict as a student may write it."""
    behind = origins(grammar, method).behind
    items = (behind(conflict.state, conflict.symbol, action)[0] for action in conflict.actions)
    return f"{conflict.kind}: {' versus '.join(map(str, items))}"


def why_settled(conflict: Conflict) -> str:
    outcomes = {"shift": "the shift wins over", "reduce": "the shift loses to"}
    sentences = [
        f"As {ruling.reason}, "
        f"{outcomes.get(ruling.outcome, 'it is an error either to shift or to make')} "
        f"the reduction by {ruling.production}."
        for ruling in conflict.rulings
    ]
    if not conflict.settled and conflict.remaining[0].kind == "shift":
        sentences.append("No declaration decides between the rule and the lookahead.")
    elif not conflict.settled:
        sentences.append("Precedence never decides between two reductions.")
    return " ".join(sentences)


def known_states(method: Method, earlier: Earlier) -> dict[str, int]:
    """The names that the student's item sets, or else their table, gave to the states."""
    parts = (earlier.get(kind) for kind in (ITEM_KINDS[method][0], f"{method}-table"))
    return next((part.report.states for part in parts if part and part.report.states), {})


def _reductions(claim: ConflictClaim) -> set[tuple[str, tuple[str, ...]]]:
    return {(r.left, r.right) for r in claim.rules if r.dot in (None, len(r.right))}


class _Judge:
    def __init__(self, grammar: Grammar, method: Method, known: Mapping[str, int]) -> None:
        self._grammar, self._known = grammar, known
        self._behind = origins(grammar, method).behind

    def _entries(self, rule: CitedRule, conflict: Conflict) -> set[int]:
        """Which of the cell's actions the rule or item stands behind."""
        return {
            index
            for index, action in enumerate(conflict.actions)
            for item in self._behind(conflict.state, conflict.symbol, action)
            if (rule.left, rule.right) == item.production[1:3] and rule.dot in (None, item.dot)
        }

    def is_named(self, entry: Listed, conflict: Conflict) -> bool:
        return self._known.get(entry.state or "") == conflict.state

    def describes(self, entry: Listed, conflict: Conflict) -> bool:
        claim, shifts = entry.claim, conflict.kind == "shift/reduce"
        cited = [self._entries(rule, conflict) for rule in claim.rules]
        if claim.strays or not all(cited) or (claim.shifts and not shifts):
            return False
        if claim.sort == "reduce/reduce" and len(conflict.actions) - shifts < 2:
            return False
        if not cited:  # The lookahead and the sort will do, in the right state if that is known.
            elsewhere = entry.state in self._known and not self.is_named(entry, conflict)
            return claim.sort is not None and not elsewhere
        return len(set(range(claim.shifts)).union(*cited)) == len(conflict.actions)

    def gain(self, claimed: _Claimed, conflict: Conflict) -> int:
        """How well the two agree; 0 where they are different conflicts."""
        entry = claimed.entry
        if claimed.lookahead != conflict.symbol:
            return 0
        named = self.is_named(entry, conflict)
        if self.describes(entry, conflict):
            return 8 + 4 * (entry.resolution == resolution(conflict)) + named
        return (
            2 + named if named or any(self._entries(r, conflict) for r in entry.claim.rules) else 1
        )


def _paired(
    claims: Sequence[_Claimed], conflicts: Sequence[Conflict], judge: _Judge
) -> dict[int, Conflict]:
    """Each claim's conflict. One name stands for one state, and a claim without one for any."""
    groups: dict[str, dict[str, int]] = {}
    for index, (entry, lookahead) in enumerate(claims):
        if entry.state is not None:
            groups.setdefault(entry.state, {}).setdefault(lookahead, index)
    states: dict[int, dict[str, Conflict]] = {}
    for conflict in conflicts:
        states.setdefault(conflict.state, {})[conflict.symbol] = conflict
    named, real = list(groups.values()), list(states.values())

    def common(group: dict[str, int], cells: dict[str, Conflict]) -> dict[int, Conflict]:
        return {index: cells[symbol] for symbol, index in group.items() if symbol in cells}

    def gain(group: dict[str, int], cells: dict[str, Conflict]) -> int:
        return sum(judge.gain(claims[index], c) for index, c in common(group, cells).items())

    pairs: dict[int, Conflict] = {}
    _check_size(len(named), len(real))
    for row, column in best_pairs([[gain(group, cells) for cells in real] for group in named]):
        pairs |= common(named[row], real[column])
    taken = set(pairs.values())
    for symbol in dict.fromkeys(claimed.lookahead for claimed in claims):
        free = [c for c in conflicts if c.symbol == symbol and c not in taken]
        loose = [i for i, c in enumerate(claims) if c.lookahead == symbol and not c.entry.state]
        _check_size(len(loose), len(free))
        gains = [[judge.gain(claims[index], conflict) for conflict in free] for index in loose]
        pairs |= {loose[row]: free[column] for row, column in best_pairs(gains)}
    return pairs


def _check_size(given: int, real: int) -> None:
    if not affordable(given, real):
        raise LimitError("The answer lists too many conflicts to match them with the table's.")


def _own_cell(
    grammar: Grammar, method: Method, earlier: Earlier, state: str | None, symbol: str
) -> tuple[bool, set[tuple[str, tuple[str, ...]]]] | None:
    """Whether the cell of the student's own table shifts, and what it reduces by."""
    part = carrying(earlier, f"{method}-table")
    if part is None or state not in part.answer.rows:
        return None
    cell, rules = part.answer.rows[state].get(symbol, ()), grammar.productions
    numbers = [e.production for e in cell if e.kind in ("reduce", "accept")]
    reduced = {(rules[n].left, rules[n].right) for n in numbers if 0 <= n < len(rules)}
    return any(entry.kind == "shift" for entry in cell), reduced


class _Marking:
    def __init__(self, grammar: Grammar, method: Method, earlier: Earlier) -> None:
        self._grammar, self._method, self._earlier = grammar, method, earlier
        self._table = lr_table(grammar, method)
        self.known = known_states(method, earlier)
        self.judge = _Judge(grammar, method, self.known)

    def _described(self, conflict: Conflict) -> str:
        machine = self._table.automaton
        return describe_conflict(machine, conflict.state, conflict.symbol, conflict.actions)

    def _expected(self, conflict: Conflict) -> tuple[str]:
        return (f"on {conflict.symbol}, {clash(self._grammar, self._method, conflict)}",)

    def _why_none(self, claimed: _Claimed) -> str:
        entry, symbol = claimed
        conflicts = [c for c in self._table.conflicts if c.symbol == symbol]
        if entry.claim.strays:
            return "You cite a rule that the grammar does not have."
        if not conflicts:
            return f"No {METHOD_TITLES[self._method]} state has two actions under {symbol}."
        if alike := [c for c in conflicts if self.judge.describes(entry, c)]:
            count = "one state" if len(alike) == 1 else f"{len(alike)} states"
            return (
                f"The table has this conflict in {count}. You have listed it already, or the "
                "state that you name here has different conflicts."
            )
        reached = (self._described(conflict) for conflict in conflicts[:2])
        return f"This is none of the conflicts under {symbol}. {' '.join(reached)}"

    def claim(self, claimed: _Claimed, conflict: Conflict | None) -> Finding | None:
        entry, symbol = claimed
        if conflict and self.judge.describes(entry, conflict):
            return None
        verdict: Verdict = "wrong" if conflict else "extra"
        why, hint = self._described(conflict) if conflict else self._why_none(claimed), _RULE
        own = _own_cell(self._grammar, self._method, self._earlier, entry.state, symbol)
        shifts = entry.claim.shifts or len(_reductions(entry.claim)) < len(entry.claim.rules)
        if own == (shifts, _reductions(entry.claim)) and own[0] + len(own[1]) > 1:
            verdict, why, hint = "carried", f"{_CARRIED} {why}", _CARRIED
        text = entry.claim.text
        given = (
            text if f"on {symbol} " in f"{text.replace(':', ' ')} " else f"on {symbol}, {text}",
        )
        expected = self._expected(conflict) if conflict else ()
        return Finding(str(entry.number), CONFLICT, verdict, given, expected, why, hint)

    def settling(self, entry: Listed, conflict: Conflict) -> Finding | None:
        said, right = entry.resolution, resolution(conflict)
        if said == right:
            return None
        return Finding(
            str(entry.number),
            RESOLUTION,
            "wrong" if said else "missing",
            (said,) if said else (),
            (right,),
            why_settled(conflict),
            _SETTLING_RULE,
        )

    def omission(self, row: int, conflict: Conflict, names: StateNames) -> Finding:
        name = names[conflict.state]
        where = "" if name.startswith("?") else f"This is in your state {name}. "
        why = where + self._described(conflict)
        return Finding(str(row), CONFLICT, "missing", (), self._expected(conflict), why, _RULE)


def _sheet(grammar: Grammar, answer: ConflictsAnswer) -> Sheet:
    def cells(entry: Listed) -> Iterator[tuple[str, str]]:
        yield STATE, entry.state or ""
        yield LOOKAHEAD, " ".join(entry.claim.lookaheads)
        yield CONFLICT, entry.claim.text
        if grammar.precedence:
            yield RESOLUTION, entry.resolution or ""

    rows = {str(entry.number): dict(cells(entry)) for entry in answer.entries}
    return Sheet(
        NUMBER, columns_for(grammar), {"1": {CONFLICT: "none"}} if answer.says_none else rows
    )


def mark_conflicts(
    grammar: Grammar, method: Method, answer: ConflictsAnswer, earlier: Earlier, share: float
) -> Report:
    """Each conflict counts once. Where precedence is declared, half of that is its resolution."""
    conflicts, sheets = lr_table(grammar, method).conflicts, (_sheet(grammar, answer),)
    if not conflicts and not answer.entries:
        why = f"No cell of the {METHOD_TITLES[method]} table holds two actions."
        blank = Finding("1", CONFLICT, "missing", (), ("none",), why, _RULE)
        return Report(float(answer.says_none), () if answer.says_none else (blank,), (), sheets)
    marking = _Marking(grammar, method, earlier)
    claims = [_Claimed(e, symbol) for e in answer.entries for symbol in e.claim.lookaheads]
    pairs = _paired(claims, conflicts, marking.judge)
    findings: list[Finding] = []
    earned = 0.0
    for index, claimed in enumerate(claims):
        conflict = pairs.get(index)
        marks = [marking.claim(claimed, conflict)]
        # A resolution is not marked apart from a conflict that was wrongly described.
        if conflict and grammar.precedence and marks[0] is None:
            marks.append(marking.settling(claimed.entry, conflict))
        worth = (1 if mark is None else share * (mark.verdict == "carried") for mark in marks)
        earned += sum(worth) / len(marks)
        findings += filter(None, marks)
    states = {name: c.state for i, c in pairs.items() if (name := claims[i].entry.state)}
    names, found = StateNames(states | marking.known), set(pairs.values())
    missed = [conflict for conflict in conflicts if conflict not in found]
    rows = enumerate(missed, len(answer.entries) + 1)
    findings += [marking.omission(row, conflict, names) for row, conflict in rows]
    return Report(earned / (len(claims) + len(missed)), tuple(findings), (), sheets, states=states)
