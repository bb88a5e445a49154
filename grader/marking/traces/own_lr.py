"""The LR parser that a student's own table, or failing that their item sets, make."""

from collections.abc import Mapping

from grader.engine.automata import Method
from grader.engine.grammar import Grammar
from grader.engine.parsers.lr import LRParser, Row, parser_row
from grader.marking import collection
from grader.marking.earlier import Earlier, carrying
from grader.marking.items.own import own_collection
from grader.marking.lr.carried import ITEM_KINDS
from grader.marking.traces.lr import LRReferee
from grader.marking.traces.score import OwnWork


def _sources(method: Method) -> tuple[str, str]:
    return f"{method}-table", ITEM_KINDS[method][0]


def earlier_names(method: Method, earlier: Earlier) -> Mapping[str, int]:
    part = carrying(earlier, *_sources(method))
    return part.report.states if part else {}


def own_lr_work(grammar: Grammar, method: Method, earlier: Earlier, share: float) -> OwnWork | None:
    part = carrying(earlier, *_sources(method))
    if part is None or not part.report.findings:
        return None
    rows: Mapping[str, Row]
    if part is earlier.get(_sources(method)[0]):
        source, rows = "table", part.answer.rows
        first = next((name for name, state in part.report.states.items() if state == 0), None)
    else:
        states, numbers = own_collection(grammar, part.answer)
        table = collection.table_rows(grammar, collection.for_method(grammar, states, method, None))
        source, names, first = "item sets", list(numbers), None
        rows = {name: parser_row(table[numbers[name]], names.__getitem__) for name in names}
    parser = LRParser(grammar, rows.get, first or next(iter(rows)))
    return OwnWork(LRReferee(parser, {name: name for name in rows}), source, share)
