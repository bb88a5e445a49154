"""Habits that run through a whole trace: where actions stand, and how rules are numbered."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from grader.engine.errors import InputError
from grader.engine.grammar import Production
from grader.engine.parsers.base import ACCEPT, Move
from grader.notation.lexicon import Lexicon, at
from grader.notation.traces.actions import Said
from grader.notation.traces.lines import ACTION, TOP_DOWN, Family, Line, Trace


def _fits(move: Move | None, line: Line, following: Line, family: Family) -> bool:
    """Whether the move could lead from one line to the next, by lengths and top symbols alone."""
    reads = len(line.input or ()) > len(following.input or ())
    if move is None:
        return False
    if move.kind in ("shift", "match", "skip"):
        return reads
    rule = move.production
    if rule is None or reads:
        return not reads
    if line.symbols is None or following.symbols is None:
        return len(following.states or ()) - len(line.states or ()) == 1 - len(rule.right)
    left, right = (line, following) if move.kind == "expand" else (following, line)
    grown = len(right.symbols or ()) - len(left.symbols or ())
    if family == "precedence":  # Its nonterminals have any names.
        return grown == len(rule.right) - 1 and not {*rule.right}.isdisjoint(line.symbols[-2:])
    return (left.symbols or ())[-1:] == (rule.left,) and grown == len(rule.right) - 1


def _fit(lines: Sequence[Line], moves: Sequence[Move | None], family: Family) -> int:
    return sum(
        _fits(move, *pair, family) for move, pair in zip(moves, pairwise(lines), strict=False)
    )


def _numbered(said: Sequence[Said], rules: Sequence[Production], base: int) -> list[Move | None]:
    def rule(number: int) -> Production:
        known = 0 <= number - base < len(rules) and rules[number - base].number >= 0
        return rules[number - base] if known else Production(-1, "", ())

    return [
        move._replace(production=rule(number)) if move and number is not None else move
        for move, number, _ in said
    ]


def _moved_up(lines: list[Line], moves: list[Move | None]) -> list[Line]:
    """Aho et al. write each action of a predictive parser on the line that it leads to."""
    cells = [line.cells[ACTION] for line in lines]
    final = bool(moves[-1] and moves[-1].is_final)
    moves = [*moves[1:], moves[-1] if final else None]
    cells = [*cells[1:], cells[-1] if final else ""]
    last = lines[-1]
    if final and (last.symbols, last.input) in ((lines[-2].symbols, lines[-2].input), ((), None)):
        lines = lines[:-1]
    elif final:
        moves[-2], cells[-2] = None, ""
    return [
        replace(line, move=move, cells={**line.cells, ACTION: cell})
        for line, move, cell in zip(lines, moves, cells, strict=False)
    ]


def _without_goto_lines(
    lines: list[Line], said: Sequence[Said], lexicon: Lexicon
) -> tuple[list[Line], list[Said]]:
    kept: list[tuple[Line, Said]] = []
    for index, (line, own) in enumerate(zip(lines, said, strict=True)):
        if own.goto is None:
            kept.append((line, own))
            continue
        before, reduction = kept[-1] if kept else (line, own)
        if reduction.move is None:
            with at(row=str(index + 1), column=ACTION):
                raise InputError("A goto follows a reduction. Write the reduction above it.")
        move = own.goto._replace(kind=reduction.move.kind, production=reduction.move.production)
        cells = {**before.cells, ACTION: f"{before.cells[ACTION]}, {line.cells[ACTION]}"}
        kept[-1] = replace(before, cells=cells), reduction._replace(move=move)
        lexicon.warn("A line with only a goto was read as part of the step above it.")
    return [line for line, _ in kept], [own for _, own in kept]


def _accepting_by_rule_zero(lines: list[Line]) -> list[Line]:
    """To an LR parser, reducing by the augmented rule is accepting."""
    for index in range(max(len(lines) - 2, 0), len(lines)):
        move = lines[index].move
        by_rule_zero = move and move.production and move.production.number == 0
        if by_rule_zero and all(line.move in (None, ACCEPT) for line in lines[index + 1 :]):
            return [*lines[:index], replace(lines[index], move=ACCEPT)]
    return lines


def in_textbook_order(
    lines: list[Line], said: Sequence[Said], lexicon: Lexicon, family: Family
) -> Trace:
    """The lines, each with the move that is made from it."""
    lines, said = _without_goto_lines(lines, said, lexicon)
    rules = lexicon.grammar.productions
    is_unsaid = said[0].move is None and any(own.move for own in said)
    late = (0, 1) if len(lines) > 1 and is_unsaid and lines[0].has_stack else (0,)
    fits = {
        (delay, base): _fit(lines, _numbered(said, rules, base)[delay:], family)
        for delay in late
        for base in (0, 1)
    }
    # Where most lines have an action, a first with none is a sign of the habit, and so is an end
    # with no verdict.
    signs = (family in TOP_DOWN) + bool(said[-1].move and not said[-1].move.is_final)
    signs *= 2 * sum(bool(own.move) for own in said) > len(said)
    delay, base = max(fits, key=lambda way: (fits[way] + way[0] * signs, way[0], -way[1]))
    # One number that is out by one is a slip, and no sign of another numbering.
    if base and lines[0].has_stack and fits[delay, 1] > fits[delay, 0] + 1:
        lexicon.warn("The rule numbers were read as counting the augmented rule as 1.")
    else:
        base = 0
    moves = _numbered(said, rules, base)
    if delay:
        lines = _moved_up(lines, moves)
    else:
        lines = [replace(line, move=move) for line, move in zip(lines, moves, strict=True)]
    for number, line in enumerate(lines, 1):
        vague = line.move in (Move("reduce"), Move("expand")) and family != "precedence"
        if vague and not line.has_stack:
            with at(row=str(number), column=ACTION):
                raise InputError("With no stack shown, the action must say which rule it uses.")
    return tuple(_accepting_by_rule_zero(lines) if family == "lr" else lines)
