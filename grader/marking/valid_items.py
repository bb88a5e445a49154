"""Marks whether a string is a viable prefix, and its valid items (Aho et al., section 4.6.5)."""

from collections.abc import Iterator

from grader.engine.automata import automaton
from grader.engine.derivations import Symbols
from grader.engine.grammar import END, Grammar, spell
from grader.engine.items import Item
from grader.marking.items.explain import CLOSURE_RULE
from grader.marking.names import listed
from grader.marking.report import Finding, Report, Sheet, Summary, verdict_on
from grader.notation.derivations.answers import PrefixAnswer
from grader.notation.derivations.prefixes import ITEMS, PREFIX_ROW, VIABLE, VIABLE_COLUMN
from grader.notation.document import Block, Paragraph, Table

ITEMS_ROW = "Items"
_VIABLE_RULE = "A string is a viable prefix if it spells a path from the LR(0) start state."
_KERNEL_RULE = (
    "The valid items are the LR(0) state that the prefix leads to. Its kernel is every item valid "
    "one symbol earlier, with the dot moved over that symbol."
)


def item_sets_along(grammar: Grammar, prefix: Symbols) -> list[list[Item]]:
    """The valid items of ε and of each longer beginning of the prefix, while there are any."""
    machine, states = automaton(grammar, "lr0"), [0]
    for symbol in prefix:
        if (state := machine.walk([symbol], states[-1])) is None:
            break
        states.append(state)
    return [list(machine.items(state)) for state in states]


def valid_items(grammar: Grammar, prefix: Symbols) -> list[Item]:
    """Those that the conventions ask for. Only a string that is no viable prefix has none."""
    sets = item_sets_along(grammar, prefix)
    items = sets[-1] if len(sets) > len(prefix) else []
    return [item for item in items if item.is_kernel or not grammar.conventions.kernel_only]


def why_viable_or_not(grammar: Grammar, prefix: Symbols) -> str:
    sets = item_sets_along(grammar, prefix)
    if (read := len(sets) - 1) == len(prefix):
        return f"{spell(prefix)} is a viable prefix: {sets[-1][0]} is valid for it."
    moves = dict.fromkeys(i.next_symbol for i in sets[-1] if i.next_symbol not in (None, END))
    only = f"only {listed(moves, 8, 'or')} can come next" if moves else "a parser must reduce"
    return (
        f"{spell(prefix)} is not a viable prefix. No item that is valid for {spell(prefix[:read])} "
        f"has its dot before {prefix[read]}: {only}."
    )


def _why_valid(prefix: Symbols, items: list[Item], item: Item) -> str:
    if item.dot:
        before = Item(item.production, item.dot - 1)
        return (
            f"{before} is valid for {spell(prefix[:-1])}, and {prefix[-1]} moves its dot: {item}."
        )
    if item.production.number == 0:
        return f"Before anything is read, {item} is valid."
    parent = next(other for other in items if other.next_symbol == item.production.left)
    return f"{parent} is valid, so closure adds every rule of {item.production.left}: {item}."


def _why_invalid(prefix: Symbols, item: Item) -> str:
    rule, passed = item.production, item.production.right[: item.dot]
    if rule.number < 0:
        return f"The grammar has no rule {rule}."
    if len(passed) > len(prefix) or prefix[len(prefix) - len(passed) :] != passed:
        return f"Its dot has passed {spell(passed)}, but {spell(prefix)} does not end in that."
    earlier = spell(prefix[: len(prefix) - len(passed)])
    return f"No item that is valid for {earlier} has its dot before {rule.left}."


def _hint(item: Item) -> str:
    return _KERNEL_RULE if item.is_kernel else CLOSURE_RULE


def _item_findings(
    grammar: Grammar, prefix: Symbols, given: list[Item], expected: list[Item]
) -> Iterator[Finding]:
    closed = item_sets_along(grammar, prefix)[-1]
    # Stopping after one round of closure leaves exactly the kernel and what it calls for itself.
    called = {item.next_symbol for item in expected if item.is_kernel}
    one_round = {item for item in expected if item.is_kernel or item.production.left in called}
    mistake = "closure-incomplete" if set(given) == one_round else None
    for item in given:
        if item not in expected:
            why, text = _why_invalid(prefix, item), str(item)
            yield Finding(ITEMS_ROW, text, "extra", (text,), (), why, _hint(item), section=ITEMS)
    for item in expected:
        if item not in given:
            why, text = _why_valid(prefix, closed, item), str(item)
            yield Finding(
                ITEMS_ROW, text, "missing", (), (text,), why, _hint(item), mistake, ITEMS, True
            )


def mark_valid_items(grammar: Grammar, prefix: Symbols, answer: PrefixAnswer) -> Report:
    """The yes or no counts as one item. Items given with no word either way say yes."""
    expected, given = valid_items(grammar, prefix), list(dict.fromkeys(answer.items))
    words: dict[bool | None, str] = {True: "yes", False: "no", None: ""}
    claim = True if answer.viable is None and given else answer.viable
    sheets = (
        Sheet("", (VIABLE_COLUMN,), {PREFIX_ROW: {VIABLE_COLUMN: words[claim]}}, VIABLE),
        Sheet("", (), {ITEMS_ROW: {str(item): str(item) for item in given}}, ITEMS),
    )
    warnings = []
    if grammar.conventions.kernel_only and not all(item.is_kernel for item in given):
        warnings.append("Only kernel items are asked for, so closure items are not marked.")
        given = [item for item in given if item.is_kernel]
    right, out_of = len({*given} & {*expected}), 1 + len({*given, *expected})
    if claim != bool(expected):
        # The items would only repeat this, and their number would give the answer away.
        said, truth = words[claim], words[bool(expected)]
        why = why_viable_or_not(grammar, prefix)
        finding = Finding(
            PREFIX_ROW,
            VIABLE_COLUMN,
            verdict_on(said, truth),
            (said,) if said else (),
            (truth,),
            why,
            _VIABLE_RULE,
            section=VIABLE,
        )
        return Report(right / out_of, (finding,), sheets=sheets, warnings=tuple(warnings))
    findings = tuple(_item_findings(grammar, prefix, given, expected))
    cells = tuple((finding.row, finding.column) for finding in findings if finding.mistake)
    why = "Your items are the kernel and one round of closure, which must go on."
    summaries = (Summary(why, CLOSURE_RULE, "closure-incomplete", cells),) if cells else ()
    # A yes with no valid item to show for it is a guess.
    score = (right + 1) / out_of if right or not expected else 0.0
    return Report(score, findings, summaries, sheets, warnings=tuple(warnings))


def prefix_steps(grammar: Grammar, prefix: Symbols) -> Iterator[Block]:
    yield Paragraph(f"{_VIABLE_RULE} {_KERNEL_RULE} {CLOSURE_RULE}")
    rows = tuple(
        (
            spell(prefix[:read]),
            "\n".join(str(item) for item in items if item.is_kernel),
            "\n".join(str(item) for item in items if not item.is_kernel),
        )
        for read, items in enumerate(item_sets_along(grammar, prefix))
    )
    yield Table(("Read so far", "Kernel", "Added by closure"), rows)
    yield Paragraph(why_viable_or_not(grammar, prefix))
