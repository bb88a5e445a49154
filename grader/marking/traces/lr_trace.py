"""Marks an LR trace: learns what the student calls each state, and then judges the moves."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from grader.engine.automata import Method
from grader.engine.grammar import Grammar
from grader.engine.parsers.lr import NO_STATE, TableParser
from grader.marking.earlier import Earlier
from grader.marking.names import StateNames
from grader.marking.report import Report
from grader.marking.traces.judge import judge
from grader.marking.traces.lr import TableReferee, fresh_places
from grader.marking.traces.own_lr import earlier_names, own_lr_work
from grader.marking.traces.score import trace_report
from grader.notation.traces.lines import Trace

_MOST_MISNAMED = 2  # With more states renamed since the earlier part, it is another numbering.
_RENAMED = (
    "The trace does not name the states as your earlier answer does. "
    "It was marked under its own names."
)

_Use = tuple[str, str | None, bool]  # A name, its state, and whether it was written afresh.


def _referee(parser: TableParser, states: Mapping[str, int], trace: Trace) -> TableReferee:
    taken = [name for line in trace for name in line.states or ()]
    names = dict(states)
    if all(name == str(state) for name, state in states.items()):
        # They number as the solution does, so its numbers will do for the states they left out.
        free = (state for state in range(len(parser.table.rows)) if str(state) not in taken)
        names |= {str(state): state for state in free}
    return TableReferee(parser, StateNames(names, taken), states)


def _uses(parser: TableParser, tokens: Sequence[str], trace: Trace) -> Iterator[_Use]:
    """The names on the lines that are right apart from their names."""
    referee = _referee(parser, {}, trace)
    judgement = judge(referee, tokens, trace)
    faulty = {slip.line for slip in judgement.slips if slip.spoils_line}
    for index, (line, readings) in enumerate(zip(trace, judgement.readings, strict=False)):
        if index in faulty:
            continue
        said = line.move
        steps = [(at, move) for at in readings for move in parser.moves(at)]
        at, move = next(s for s in steps if said is None or referee.agrees(said, s[1]))
        fresh = {*fresh_places(trace[index - 1] if index else None, line), len(at.states) - 1}
        if len(line.states or ()) == len(at.states):
            for place, name in enumerate(line.states or ()):
                yield name, at.states[place], place in fresh
        if said and said.state:
            yield said.state, move.state, True
        if said and said.exposed:
            yield said.exposed, move.exposed, False


def _names(uses: Iterator[_Use], earlier: Mapping[str, int]) -> dict[str, int]:
    """Pairs names with states one to one, the best attested first."""
    fresh: Counter[tuple[str, int]] = Counter()
    seen: Counter[tuple[str, int]] = Counter()
    for name, state, is_fresh in uses:
        if state and state != NO_STATE:
            seen[name, int(state)] += 1
            fresh[name, int(state)] += is_fresh

    def support(pair: tuple[str, int]) -> tuple[int, bool, int, bool]:
        name, state = pair
        return fresh[pair], earlier.get(name) == state, seen[pair], name == str(state)

    states: dict[str, int] = {}
    for name, number in sorted(seen, key=support, reverse=True):
        if name not in states and number not in states.values():
            states[name] = number
    return states


def mark_lr_trace(
    grammar: Grammar,
    method: Method,
    tokens: Sequence[str],
    trace: Trace,
    length: int,
    earlier: Earlier,
    share: float,
) -> Report:
    parser, given = TableParser(grammar, method), earlier_names(method, earlier)
    states = _names(_uses(parser, tokens, trace), given)
    renamed = sum(
        given[name] != state if name in given else state in given.values()
        for name, state in states.items()
    )
    if renamed <= _MOST_MISNAMED:
        states = {**{n: s for n, s in states.items() if s not in given.values()}, **given}
    judgement = judge(_referee(parser, states, trace), tokens, trace)
    own = own_lr_work(grammar, method, earlier, share) if judgement.slips else None
    report = trace_report("lr", tokens, trace, judgement, length, own)
    return replace(report, states=states, warnings=(_RENAMED,) * (renamed > _MOST_MISNAMED))
