"""Automata and parse trees in Graphviz's DOT language.

Nodes are named by number, so a symbol or a state's name appears only inside a quoted label.
"""

from collections.abc import Iterable, Sequence

from grader.engine.automata import Automaton
from grader.engine.grammar import EPSILON
from grader.engine.tables import lr_table
from grader.engine.trees import Tree

_ESCAPES = {"\\": "\\\\", '"': '\\"', "&": "&amp;"}
_INCHES_PER_CHARACTER = 13 * 0.61 / 72  # A monospaced font at 13 points.
_INCHES_PER_LINE = 13 * 1.2 / 72


def _escaped(text: str) -> str:
    """Text that Graphviz shows as it is, though it reads backslashes and entities in labels."""
    return "".join(_ESCAPES.get(c, c) if c.isprintable() else "\ufffd" for c in text)


def _box(lines: Sequence[str]) -> str:
    """Sized here, because Graphviz guesses the width of anything but ASCII badly."""
    label = "".join(f"{_escaped(line)}\\l" for line in lines)
    width = max(map(len, lines)) * _INCHES_PER_CHARACTER + 0.25
    height = len(lines) * _INCHES_PER_LINE + 0.2
    return f'label="{label}" width={width:.2f} height={height:.2f}'


def _item_lines(machine: Automaton, state: int) -> list[str]:
    grammar = machine.grammar
    items = machine.kernel(state) if grammar.conventions.kernel_only else machine.items(state)
    lines = []
    for item, lookaheads in items.items():
        ordered = " / ".join(symbol for symbol in grammar.lookaheads if symbol in lookaheads)
        lines.append(str(item).replace(" -> ", " → ", 1) + (f", {ordered}" if ordered else ""))
    return lines


def automaton_dot(machine: Automaton, names: Sequence[str]) -> str:
    """States under the given names. One with a conflict has the class `conflict`, and says so."""
    conflicts: dict[int, list[str]] = {}
    for conflict in lr_table(machine.grammar, machine.method).conflicts:
        settled = " (settled)" if conflict.settled else ""
        note = f"{conflict.kind} on {conflict.symbol}{settled}"
        conflicts.setdefault(conflict.state, []).append(note)
    lines = [
        "digraph { rankdir=LR bgcolor=transparent nodesep=0.25 ranksep=0.3",
        "node [shape=box style=rounded fontname=Courier fontsize=13 fixedsize=true]",
        "edge [fontname=Courier fontsize=14 arrowsize=0.7]",
    ]
    for state in range(len(machine)):
        text = [f"State {names[state]}", *_item_lines(machine, state)]
        classes = "lr-state"
        if notes := conflicts.get(state):
            more = f" and {len(notes) - 2} more" if len(notes) > 2 else ""
            text.append(f"! {', '.join(notes[:2])}{more}")
            classes += " conflict"
        lines.append(f'{state} [class="{classes}" {_box(text)}]')
        lines += [
            f'{state} -> {target} [label=" {_escaped(symbol)} "]'
            for symbol, target in machine.transitions(state).items()
        ]
    return "\n".join([*lines, "}"])


def forest_dot(forest: Iterable[Tree]) -> str:
    """Trees side by side, in order. Nodes have the class `inner` or `leaf`."""
    lines = [
        "digraph { ordering=out bgcolor=transparent nodesep=0.15 ranksep=0.22 splines=line",
        "node [shape=plaintext fontname=Courier fontsize=17 width=0.3 height=0.3 margin=0.02]",
        "edge [dir=none]",
        # The roots hang from one unseen node, which keeps them in order.
        "0 [style=invis shape=point width=0 height=0]",
    ]
    waiting = [(0, tree) for tree in forest]
    for number, (parent, tree) in enumerate(waiting, 1):
        role = "leaf" if tree.children is None else "inner"
        lines.append(f'{number} [class="{role}" label="{_escaped(tree.symbol)}"]')
        lines.append(f"{parent} -> {number}" + ("" if parent else " [style=invis]"))
        if tree.children is not None:
            waiting += [(number, child) for child in tree.children or (Tree(EPSILON),)]
    return "\n".join([*lines, "}"])
