"""A table seen as a graph: its rows are the nodes, and its shifts and gotos the edges."""

from collections.abc import Hashable, Sequence
from functools import cached_property

from grader.engine.automata import Method
from grader.engine.grammar import Grammar, analysis
from grader.engine.tables import Action, Cell, lr_table
from grader.notation.answers import Entry, LRTableAnswer

Row = dict[str, Cell]
MOVES = ("shift", "goto")


class Graph:
    """What matching needs of the student's table and of the one that it is compared with."""

    def __init__(self, rows: list[Row], names: Sequence[str] = (), unwritten: int = 0) -> None:
        self.rows = rows
        self.names = names
        self.written = len(rows) - unwritten  # Later rows are only names that moves lead to.
        self.moves = [
            {column: cell[0].target for column, cell in row.items() if cell[0].kind in MOVES}
            for row in rows
        ]

    @classmethod
    def of(cls, answer: LRTableAnswer) -> "Graph":
        numbers = {name: number for number, name in enumerate(answer.rows)}
        cells: dict[tuple[Entry, ...], Cell] = {}

        def action(entry: Entry) -> Action:
            if entry.kind in MOVES:
                return Action(entry.kind, numbers.setdefault(entry.state, len(numbers)))
            return Action(entry.kind, entry.production)

        def cell(entries: tuple[Entry, ...]) -> Cell:
            if entries not in cells:
                cells[entries] = ordered(set(map(action, entries)))
            return cells[entries]

        rows = [
            {column: cell(entries) for column, entries in row.items() if entries}
            for row in answer.rows.values()
        ]
        rows += [{} for _ in range(len(numbers) - len(rows))]
        return cls(rows, list(numbers), len(rows) - len(answer.rows))

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def incoming(self) -> list[list[tuple[int, str]]]:
        """For each row, the row and column of each move into it."""
        edges: list[list[tuple[int, str]]] = [[] for _ in self.rows]
        for source, moves in enumerate(self.moves):
            for column, target in moves.items():
                edges[target].append((source, column))
        return edges

    @cached_property
    def still(self) -> list[frozenset[tuple[str, Cell]]]:
        """For each row, the cells that name no state, and so can be compared as they stand."""
        return [
            frozenset(item for item in row.items() if item[0] not in moves)
            for row, moves in zip(self.rows, self.moves, strict=True)
        ]

    @cached_property
    def shapes(self) -> list[frozenset[Hashable]]:
        """For each row, its cells with the state names taken out."""
        return [
            still.union((column, None, row[column][1:]) for column in moves)
            for row, moves, still in zip(self.rows, self.moves, self.still, strict=True)
        ]

    @cached_property
    def distinct(self) -> frozenset[frozenset[Hashable]]:
        return frozenset(self.shapes)


@analysis
def right_graph(grammar: Grammar, method: Method) -> Graph:
    return Graph(lr_table(grammar, method).rows)


def ordered(actions: set[Action]) -> Cell:
    """The actions in the order of the engine's cells."""
    return tuple(sorted(actions, key=lambda a: (a.kind not in MOVES, a.target, a.kind)))


def distance(given: Graph, row: int, wanted: Graph, state: int) -> int:
    """The columns in which two rows differ, whatever their moves lead to."""
    columns = given.rows[row].keys() | wanted.rows[state].keys()
    return len(columns) - len(given.shapes[row] & wanted.shapes[state])
