"""Marks a handle: half for its production, and half for its position."""

from grader.engine.derivations import Rewrite, find_rule, forms_of
from grader.engine.grammar import spell
from grader.engine.handles import Handles, occurrences, reduced
from grader.marking.derivations.explain import why_no_rule
from grader.marking.report import Finding, Report, Sheet, verdict_on
from grader.notation.derivations.answers import HandleAnswer
from grader.notation.derivations.handles import COLUMNS, POSITION, PRODUCTION, ROW

_HINTS = {
    PRODUCTION: "The handle is what the last step of a rightmost derivation of this form put in.",
    POSITION: "Count the form's symbols from 1, up to the handle's first symbol. Only terminals "
    "stand to the right of a handle.",
}


def why_handle(handles: Handles, handle: Rewrite) -> str:
    forms = [spell(f) for f in forms_of((handles.grammar.start,), handles.derivation(handle))]
    if len(forms) > 6:
        forms[1:-4] = ["…"]
    return (
        f"The rightmost derivation {' => '.join(forms)} ends with {handle.production} at "
        f"position {handle.position + 1}."
    )


def why_no_handle(handles: Handles, candidate: Rewrite) -> str:
    grammar, form = handles.grammar, handles.form
    at, rule = candidate
    if at > len(form) or form[at : at + len(rule.right)] != rule.right:
        return f"{spell(rule.right)} does not stand at position {at + 1}."
    if later := [s for s in form[at + len(rule.right) :] if grammar.is_nonterminal(s)]:
        return f"{later[0]} stands to its right, and a rightmost derivation replaces that first."
    return f"Reducing it gives {spell(reduced(form, candidate))}, which is not right-sentential."


def _agreement(answer: HandleAnswer, handle: Rewrite) -> dict[str, bool]:
    at, rule = handle
    # A position alone is a guess, and that of some other string is no part of this handle.
    return {
        PRODUCTION: (answer.left, answer.right) == (rule.left, rule.right),
        POSITION: (answer.position, answer.right) == (at, rule.right),
    }


def _objection(handles: Handles, answer: HandleAnswer) -> str:
    if answer.left is None or answer.right is None:
        return ""
    rule = find_rule(handles.grammar, answer.left, answer.right)
    if rule is None:
        return why_no_rule(handles.grammar, answer.left, answer.right)
    if answer.position is None:
        found = occurrences(handles.form, rule.right)
        return f"{spell(rule.right)} stands at {len(found)} places in the form."
    return why_no_handle(handles, Rewrite(answer.position, rule))


def mark_handle(handles: Handles, answer: HandleAnswer) -> Report:
    """Any of the form's handles is right. Faults are counted against the nearest."""
    handle = max(handles.found, key=lambda handle: sum(_agreement(answer, handle).values()))
    agreement = _agreement(answer, handle)
    arrow = "" if answer.left is None else f"{answer.left} -> "
    given = {
        PRODUCTION: "" if answer.right is None else arrow + spell(answer.right),
        POSITION: "" if answer.position is None else str(answer.position + 1),
    }
    expected = {PRODUCTION: str(handle.production), POSITION: str(handle.position + 1)}
    faulty = [column for column in COLUMNS if not agreement[column]]
    if len(faulty) == 2 and given[POSITION]:
        faulty = [PRODUCTION]  # Choosing another string is one slip, wherever that string stands.
    findings = tuple(
        Finding(
            ROW,
            column,
            verdict_on(given[column], expected[column]),
            (given[column],) if given[column] else (),
            (expected[column],),
            f"{_objection(handles, answer)} {why_handle(handles, handle)}".strip(),
            _HINTS[column],
        )
        for column in faulty
    )
    sheet = Sheet("", COLUMNS, {ROW: given})
    return Report(sum(agreement.values()) / 2, findings, sheets=(sheet,))
