"""Worked solutions for item sets and LR tables: closure and goto, merging, and the reductions."""

from collections.abc import Iterator, Mapping

from grader.engine.automata import METHOD_TITLES, Automaton, Method, automaton
from grader.engine.grammar import Grammar
from grader.engine.items import Item
from grader.engine.origins import origins
from grader.engine.sets import follow_sets, in_order, members
from grader.engine.tables import lr_table
from grader.marking.collection import is_diagnosed
from grader.marking.lr.explain import Explainer
from grader.marking.names import StateNames, describe_conflict, listed
from grader.notation.document import Block, Document, Heading, Lines, Paragraph, Table
from grader.notation.item_text import item_text
from grader.notation.lr_table import table_groups


def _item_sets(machine: Automaton, names: StateNames) -> Iterator[Block]:
    grammar = machine.grammar
    graph = origins(grammar, machine.method)
    yield Heading("Closure and goto")
    yield Paragraph(
        f"Begin with {Item(grammar.productions[0], 0)}. In each state, closure adds the rules of "
        "every nonterminal that stands after a dot. Moving the dots over one symbol gives the "
        "kernel of the next state, which is new unless a state has that kernel already."
    )
    rows = []
    for state in range(len(machine)):
        symbol = machine.accessing_symbol(state)
        entered = [f"goto({names[source]}, {symbol})" for source in graph.predecessors[state]]
        items = graph.items(state).items()
        rows.append(
            (
                names[state],
                "\n".join(entered) or "start",
                "\n".join(item_text(grammar, *item) for item in items if item[0].is_kernel),
                "\n".join(item_text(grammar, *item) for item in items if not item[0].is_kernel),
            )
        )
    yield Table(("State", "Is", "Kernel", "Closure adds"), tuple(rows))


def _merges(grammar: Grammar, names: StateNames) -> Iterator[Block]:
    canonical = automaton(grammar, "clr")
    groups: dict[int, list[str]] = {}
    for state in range(len(canonical)):
        kernel = "; ".join(item_text(grammar, *item) for item in canonical.kernel(state).items())
        groups.setdefault(canonical.core(state), []).append(
            f"after {' '.join(canonical.prefix(state))}: {kernel}"
        )
    rows = tuple((names[core], "\n".join(g)) for core, g in groups.items() if len(g) > 1)
    yield Heading("Which states merge")
    if not rows:
        yield Paragraph("No two canonical LR(1) states have the same core, so none merge.")
        return
    yield Paragraph(
        "Canonical LR(1) states merge when they have the same items apart from their lookaheads, "
        f"and the merged state has the lookaheads of all. Here {len(canonical)} states become "
        f"{len(groups)}."
    )
    yield Table(("State", "Merges the canonical states with these kernels"), rows)


def worked_item_sets(grammar: Grammar, method: Method, states: Mapping[str, int]) -> Document:
    machine = automaton(grammar, method)
    return tuple(_automaton(machine, StateNames.or_numbers(states, len(machine))))


def _automaton(machine: Automaton, names: StateNames) -> Iterator[Block]:
    grammar = machine.grammar
    yield Heading("The augmented grammar")
    yield Lines(tuple(f"({rule.number}) {rule}" for rule in grammar.productions))
    yield from _item_sets(machine, names)
    if machine.method == "lalr" and is_diagnosed(grammar, "lalr"):
        yield from _merges(grammar, names)


def _reductions(machine: Automaton, names: StateNames) -> Iterator[Block]:
    grammar = machine.grammar
    yield Heading("Filling the table")
    under = {"lr0": "every terminal and $", "slr": "FOLLOW of its left side"}
    yield Paragraph(
        "Each goto on a terminal is a shift, and each on a nonterminal goes into GOTO. A complete "
        f"item reduces under {under.get(machine.method, 'its lookaheads')}."
    )
    if machine.method == "slr":
        yield Lines(
            tuple(
                f"FOLLOW({left}) = {{ {', '.join(in_order(grammar, follow))} }}"
                for left, follow in follow_sets(grammar).items()
            )
        )
    yield Table(
        ("State", "Complete rule", "Action", "Under"),
        tuple(
            (
                names[state],
                str(grammar.productions[rule]),
                f"r{rule}" if rule else "acc",
                " ".join(members(grammar, bits)),
            )
            for state, reductions in enumerate(machine.reductions)
            for rule, bits in reductions
        ),
    )


def worked_conflicts(grammar: Grammar, method: Method, names: StateNames) -> Iterator[Block]:
    table, explainer = lr_table(grammar, method), Explainer(grammar, method, names)
    yield Heading("Conflicts")
    if not table.conflicts:
        yield Paragraph(f"No cell of the {METHOD_TITLES[method]} table holds more than one action.")
    for state, symbol, actions, *_ in table.conflicts:
        clash = describe_conflict(table.automaton, state, symbol, actions)
        cell = listed(names.cell(actions))
        ruling = explainer.ruling(state, symbol)
        yield Paragraph(f"State {names[state]} has {cell} under {symbol}. {clash} {ruling}".strip())


def named_table(grammar: Grammar, method: Method, names: StateNames) -> Table:
    table = lr_table(grammar, method)
    rows = tuple(
        (names[state], *("/".join(names.cell(row.get(column, ()))) for column in table.columns))
        for state, row in enumerate(table.rows)
    )
    return Table(("State", *table.columns), rows, table_groups(grammar))


def worked_table(grammar: Grammar, method: Method, states: Mapping[str, int]) -> Document:
    machine = automaton(grammar, method)
    names = StateNames.or_numbers(states, len(machine))
    return (
        *_automaton(machine, names),
        *_reductions(machine, names),
        *worked_conflicts(grammar, method, names),
        Heading("The table"),
        named_table(grammar, method, names),
    )
