"""Marks a collection of item sets, and whatever goto transitions come with it."""

from collections.abc import Iterator

from grader.engine.automata import Method
from grader.engine.grammar import EPSILON, Grammar
from grader.engine.items import Item
from grader.engine.tables import Action
from grader.marking import collection as sets
from grader.marking.collection import Items
from grader.marking.diagnosis import explained_by, first_named, summarise
from grader.marking.earlier import Earlier, carrying
from grader.marking.items.compare import Comparison, Fault, Place, compare
from grader.marking.items.explain import item_hint, why_item, why_lookaheads, why_not_item
from grader.marking.items.mistaken import diagnose
from grader.marking.items.own import own_collection
from grader.marking.items.written import asked_for, with_start_lookahead, written_states
from grader.marking.lr.explain import MOVE_RULE, Explainer
from grader.marking.mistakes import MISTAKES
from grader.marking.report import Finding, Report, Sheet, verdict_on
from grader.marking.states import STATE_RULES, StateFaults
from grader.notation.answers import ItemsAnswer
from grader.notation.item_text import item_text


def _goto(symbol: str) -> str:
    return f"goto({symbol})"


def _written(grammar: Grammar, item: Item, lookaheads: frozenset[str] | None) -> tuple[str, ...]:
    return () if lookaheads is None else (item_text(grammar, item, lookaheads),)


def _without_closure(grammar: Grammar, items: Items) -> Items:
    """Where only kernels are asked for, what closure rightly adds is no fault."""
    closed = sets.closure(grammar, sets.kernel_of(items))
    return {item: las for item, las in items.items() if item.is_kernel or closed.get(item) != las}


def mark_item_sets(
    grammar: Grammar,
    method: Method,
    answer: ItemsAnswer,
    earlier: Earlier,
    share: float,
    all_transitions: bool,
) -> Report:
    written = written_states(grammar, answer)
    given = list(written.values())
    warnings: tuple[str, ...] = ()
    if method != "lr0":
        given = [with_start_lookahead(grammar, items) for items in given]
    if grammar.conventions.kernel_only:
        given, full = [_without_closure(grammar, items) for items in given], given
        if given != full:
            warnings = ("Only kernel items are asked for. Right closure items were passed over.",)
    own = compare(given, asked_for(grammar, sets.true_collection(grammar, method)))
    states = StateFaults(grammar, method, list(written), own.matching)
    explainer = Explainer(grammar, method, states.names)
    attempted = bool(own.faults) and any(given)
    diagnoses = diagnose(grammar, method, given, own) if attempted else []
    carried = _carried(grammar, method, given, own, earlier) if attempted else set()
    mistakes = first_named(diagnoses)
    findings = {
        place: _finding(explainer, states, fault, mistakes.get(place), place in carried)
        for place, fault in own.faults.items()
    }
    moves = list(_mark_transitions(explainer, states, answer, all_transitions))
    wrong_moves = [finding for finding in moves if finding is not None]
    lost = own.cost + len(wrong_moves) - share * sum(own.faults[place].cost for place in carried)
    return Report(
        score=1 - lost / (own.cells + len(moves)),
        findings=(*findings.values(), *wrong_moves),
        summaries=(
            *summarise(diagnoses, findings),
            *states.summaries((own.faults[p], f) for p, f in findings.items()),
        ),
        sheets=(_sheet(grammar, written, answer),),
        states=states.numbers,
        warnings=warnings,
    )


def _sheet(grammar: Grammar, written: dict[str, Items], answer: ItemsAnswer) -> Sheet:
    rows = {
        name: {str(item): item_text(grammar, item, las) for item, las in items.items()}
        | {_goto(s): f"{_goto(s)} = {to}" for s, to in answer.states[name].transitions.items()}
        for name, items in written.items()
    }
    return Sheet("State", (), rows)


def _carried(
    grammar: Grammar, method: Method, given: list[Items], own: Comparison, earlier: Earlier
) -> set[Place]:
    """The faults of LALR(1) sets that come from rightly merging the student's own LR(1) sets."""
    part = carrying(earlier, "lr1-items") if method == "lalr" else None
    if part is None or not part.report.findings or not sets.is_diagnosed(grammar, method):
        return set()
    merged = sets.merged_by_core(own_collection(grammar, part.answer)[0])
    return set(explained_by(own, compare(given, asked_for(grammar, merged))))


def _finding(
    explainer: Explainer, states: StateFaults, fault: Fault, mistake: str | None, carried: bool
) -> Finding:
    _, _, state, item, given, expected, _ = fault
    if fault.cause != "cell" or state is None:
        why, hint = states.why(fault), STATE_RULES[fault.cause]
    elif given is not None and expected is not None:
        why, hint = why_lookaheads(explainer, state, item, given, expected), item_hint(item, True)
    else:
        argue = why_item if given is None else why_not_item
        why, hint = argue(explainer, state, item), item_hint(item, False)
    if carried:
        hint = "This follows from your own LR(1) item sets, where the fault lies."
        why = f"{hint} {why}"
    written = _written(explainer.grammar, item, given)
    right = _written(explainer.grammar, item, expected)
    return Finding(
        row=states.row_name(fault),
        column=str(item),
        verdict="carried" if carried else verdict_on(written, right),
        given=written,
        expected=right,
        why=why,
        hint=MISTAKES[mistake].rule if mistake and not carried else hint,
        mistake=mistake,
        secret_column=given is None,
    )


def _mark_transitions(
    explainer: Explainer, states: StateFaults, answer: ItemsAnswer, all_transitions: bool
) -> Iterator[Finding | None]:
    """None for each right transition. One that leads to a missing state is not blamed again."""
    present = set(states.matching.pairs.values())
    for row, state in states.matching.pairs.items():
        name = states.rows[row]
        stated, true = answer.states[name].transitions, explainer.machine.transitions(state)
        for symbol in (stated | true) if all_transitions else stated:
            target, to = true.get(symbol), stated.get(symbol)
            if target is not None and (
                target not in present or states.numbers.get(to or "") == target
            ):
                yield from [None] * (to is not None)
                continue
            if target is None:
                why = f"No item of state {name} has its dot before {symbol}."
            else:
                why = explainer.why_present(state, symbol, Action("goto", target))
            given = () if to is None else (to,)
            expected = () if target is None else (states.names[target],)
            yield Finding(
                row=name,
                column=_goto(symbol),
                verdict=verdict_on(given, expected),
                given=given,
                expected=expected,
                why=why,
                hint=MOVE_RULE,
                mistake="epsilon-as-symbol" if symbol == EPSILON else None,
                secret_column=to is None,
            )
