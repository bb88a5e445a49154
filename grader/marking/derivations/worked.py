"""The worked steps to a derivation, a tree, a proof of ambiguity and a handle."""

from collections.abc import Iterator, Sequence

from grader.engine.chart import Chart
from grader.engine.derivations import (
    Order,
    Rewrite,
    Symbols,
    choices,
    forms_of,
    shared_prefix,
    steps_of,
)
from grader.engine.grammar import Grammar, spell
from grader.engine.handles import Handles, candidates
from grader.engine.language import Ambiguity
from grader.engine.trees import Tree
from grader.marking.derivations.handle import why_no_handle
from grader.marking.names import listed
from grader.notation.derivations.forms import derivation_lines
from grader.notation.derivations.outlines import outline
from grader.notation.document import Block, Heading, Lines, Paragraph, Table

_MOST_CANDIDATES = 12


def _why_chosen(chart: Chart, form: Symbols, step: Rewrite, order: Order) -> str:
    others = [other for other in choices(chart.grammar, form, order) if other != step]
    left = step.production.left
    if not others:
        return f"{left} has no other rule."
    if also := [o.production for o in others if chart.distance(o.apply(form)) is not None]:
        return f"{listed(also, word='or')} would lead to the sentence too."
    return f"No other rule of {left} leads to the sentence."


def derivation_steps(chart: Chart, tree: Tree, order: Order) -> Iterator[Block]:
    steps = steps_of(chart.grammar, [tree], order)
    forms = forms_of((tree.symbol,), steps)
    yield Heading(f"A {order} derivation of {spell(chart.string)}")
    yield Paragraph(
        f"Begin with {tree.symbol}. At each step replace the {order} nonterminal, by a rule from "
        "which the sentence can still be derived."
    )
    rows = tuple(
        (str(n + 1), str(s.production), spell(forms[n + 1]), _why_chosen(chart, forms[n], s, order))
        for n, s in enumerate(steps)
    )
    yield Table(("Step", "Rule", "Form", "Why"), rows)


def tree_steps(tree: Tree) -> Iterator[Block]:
    yield Heading("The tree")
    yield Paragraph("Each step hangs its rule's right side under the nonterminal that it replaced.")
    yield Lines(outline(tree))


def _chain(grammar: Grammar, steps: Sequence[Rewrite]) -> Lines:
    return Lines(derivation_lines(forms_of((grammar.start,), steps)))


def ambiguity_steps(grammar: Grammar, proof: Ambiguity) -> Iterator[Block]:
    one, other = (steps_of(grammar, [tree], "leftmost") for tree in (proof.first, proof.second))
    shared = shared_prefix(one, other)
    form = forms_of((grammar.start,), one[:shared])[-1]
    yield Paragraph(
        f"From {spell(form)}, both {one[shared].production} and {other[shared].production} lead "
        f"to {spell(proof.sentence)}. So that sentence has two leftmost derivations, which part "
        f"at step {shared + 1}, and each builds a tree of its own."
    )
    for title, steps, tree in (("first", one, proof.first), ("second", other, proof.second)):
        yield Heading(f"The {title} derivation and its tree")
        yield _chain(grammar, steps)
        yield Lines(outline(tree))


def handle_steps(handles: Handles) -> Iterator[Block]:
    grammar, handle = handles.grammar, handles.found[0]
    yield Heading(f"A rightmost derivation of {spell(handles.form)}")
    yield _chain(grammar, handles.derivation(handle))
    yield Paragraph(
        f"Its last step uses {handle.production} at position {handle.position + 1}, so that is "
        "the handle: reducing it undoes the step."
    )
    rows = tuple(
        (
            str(other.production),
            str(other.position + 1),
            "This is a handle too, since the grammar is ambiguous."
            if other in handles.found
            else why_no_handle(handles, other),
        )
        for other in candidates(grammar, handles.form)
        if other != handle and (other.production.right or other in handles.found)
    )
    if rows:
        yield Heading("Other right sides in the form")
        yield Table(("Production", "Position", "Verdict"), rows[:_MOST_CANDIDATES])
