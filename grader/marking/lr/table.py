"""Marks an LR table: matches its states, compares its cells, and says why each fault is one."""

from grader.engine.automata import Method
from grader.engine.grammar import Grammar
from grader.engine.tables import LRTable, lr_table
from grader.marking.diagnosis import first_named, summarise
from grader.marking.earlier import Earlier
from grader.marking.lr.carried import carried_cells, suggested_pairs
from grader.marking.lr.cells import Fault, Place, compare
from grader.marking.lr.examples import Examples, find_examples
from grader.marking.lr.explain import Explainer
from grader.marking.lr.graph import Graph, right_graph
from grader.marking.lr.mistaken import diagnose
from grader.marking.mistakes import MISTAKES
from grader.marking.report import Finding, Report, Sheet, Summary, verdict_on
from grader.marking.states import StateFaults
from grader.notation.answers import LRTableAnswer


def mark_lr_table(
    grammar: Grammar, method: Method, answer: LRTableAnswer, earlier: Earlier, share: float
) -> Report:
    table, given = lr_table(grammar, method), Graph.of(answer)
    own = compare(given, right_graph(grammar, method), suggested_pairs(given, method, earlier))
    states = StateFaults(grammar, method, given.names, own.matching)
    sheets = (_sheet(table, answer),)
    if not own.faults:
        return Report(1.0, sheets=sheets, states=states.numbers)
    attempted = any(given.rows)
    carried = carried_cells(grammar, method, given, own, earlier) if attempted else {}
    diagnoses = diagnose(grammar, method, given, own) if attempted else []
    explainer, mistakes = Explainer(grammar, method, states.names), first_named(diagnoses)
    examples = find_examples(table, given, own, mistakes) if attempted else Examples({}, "")

    def finding(place: Place, fault: Fault) -> Finding:
        mistake, why = mistakes.get(place), _why(explainer, states, given, fault)
        hint = MISTAKES[mistake].rule if mistake else explainer.hint(fault)
        if place in carried:
            hint = f"This follows from your own {carried[place]}, where the fault lies."
            why = f"{hint} {why}"
        row = states.row_name(fault)
        return Finding(
            row=row,
            column=fault.column,
            verdict="carried" if place in carried else verdict_on(fault.given, fault.expected),
            given=tuple(map(str, answer.rows.get(row, {}).get(fault.column, ()))),
            expected=states.names.cell(fault.expected),
            why=f"{why} {examples.by_cell.get(place, '')}".strip(),
            hint=hint,
            mistake=mistake,
            secret_column=fault.cause == "missing",
        )

    # In the student's order of rows, with the states that they lack last.
    columns = {column: index for index, column in enumerate(sheets[0].columns)}
    places = sorted(own.faults, key=lambda p: (p[0] < 0, abs(p[0]), columns[p[1]]))
    findings = {place: finding(place, own.faults[place]) for place in places}
    summaries = (
        *summarise(diagnoses, findings),
        *states.summaries((own.faults[place], found) for place, found in findings.items()),
        *([Summary(examples.remark, "")] if examples.remark else []),
    )
    earned = own.right + share * sum(own.faults[place].cost for place in carried)
    score = earned / (own.right + own.cost)
    return Report(score, tuple(findings.values()), summaries, sheets, states=states.numbers)


def _why(explainer: Explainer, states: StateFaults, given: Graph, fault: Fault) -> str:
    if fault.cause != "cell" or fault.row is None or fault.state is None:
        return states.why(fault)
    target = given.moves[fault.row].get(fault.column, -1)
    why = explainer.why(fault, fault.state)
    if target >= given.written and target not in states.state_of:
        why += f" Your table has no row {given.names[target]}."
    return why


def _sheet(table: LRTable, answer: LRTableAnswer) -> Sheet:
    columns = dict.fromkeys(table.columns)
    rows = {}
    for name, cells in answer.rows.items():
        rows[name] = {column: "/".join(map(str, cell)) for column, cell in cells.items() if cell}
        columns.update(dict.fromkeys(rows[name]))
    return Sheet("State", tuple(columns), rows)
