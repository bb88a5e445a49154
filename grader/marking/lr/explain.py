"""Words the reason for each faulty cell of an LR table."""

from functools import cached_property

from grader.engine.automata import Method
from grader.engine.grammar import END, EPSILON, Grammar, spell
from grader.engine.items import Item
from grader.engine.origins import origins, rest_of
from grader.engine.sets import follow_sets, in_order
from grader.engine.tables import Action, Conflict, lr_table
from grader.marking.lr.cells import Fault
from grader.marking.lr.graph import MOVES
from grader.marking.names import StateNames, describe_conflict, describe_state, listed
from grader.marking.set_reasons import why_in_follow, why_not_in_follow
from grader.marking.states import STATE_RULES

MOVE_RULE = (
    "A state moves on just those symbols that stand after a dot in its items, to the state that "
    "holds those items with the dot moved on."
)
_REDUCE_RULES = {
    "lr0": "A complete item fills every column of ACTION, and nothing else reduces.",
    "slr": "A complete item acts under just the symbols in FOLLOW of its left side.",
    "lalr": "A complete item acts under just its own lookaheads.",
    "clr": "A complete item acts under just its own lookaheads.",
}


class Explainer:
    def __init__(self, grammar: Grammar, method: Method, names: StateNames) -> None:
        self.grammar, self.names = grammar, names
        self.origins = origins(grammar, method)
        self.machine = self.origins.machine

    @cached_property
    def conflicts(self) -> dict[tuple[int, str], Conflict]:
        table = lr_table(self.grammar, self.machine.method)
        return {(conflict.state, conflict.symbol): conflict for conflict in table.conflicts}

    def hint(self, fault: Fault) -> str:
        if fault.cause != "cell":
            return STATE_RULES[fault.cause]
        differing = set(fault.given) ^ set(fault.expected)
        rules = [
            MOVE_RULE if action.kind in MOVES else _REDUCE_RULES[self.machine.method]
            for action in sorted(differing)
        ]
        if self.grammar.precedence:
            rules.append("Declared precedence settles the conflicts that it covers.")
        return " ".join(dict.fromkeys(rules))

    def why(self, fault: Fault, state: int) -> str:
        symbol, given, expected = fault.column, fault.given, fault.expected
        sentences = [self.why_present(state, symbol, a) for a in expected if a not in given]
        for action in (action for action in given if action not in expected):
            if not (action.kind in MOVES and expected and expected[0].kind in MOVES):
                sentences.append(self._why_absent(state, symbol, action))
            elif action != given[0]:
                sentences.append("A state has at most one move on each symbol.")
            elif action.target >= 0:
                described = describe_state(self.machine, action.target)
                sentences.append(f"Your state {self.names[action.target]} is {described}.")
        if len(expected) > 1:
            conflict = describe_conflict(self.machine, state, symbol, expected)
            sentences.append(f"This cell is a conflict, and holds every action. {conflict}")
        elif (state, symbol) in self.conflicts:
            sentences.append(self.ruling(state, symbol))
        return " ".join(dict.fromkeys(filter(None, sentences))) or MOVE_RULE

    def why_present(self, state: int, symbol: str, action: Action) -> str:
        items = self.origins.behind(state, symbol, action)
        holds = f"State {self.names[state]} holds {listed(items, most=2)}"
        if action.kind in MOVES:
            verb = "shifts" if action.kind == "shift" else "goes"
            return (
                f"{holds}, so on {symbol} it {verb} to state {self.names[action.target]}, "
                f"which holds {items[0].advanced()}."
            )
        if action.kind == "accept":
            return f"{holds}, so it accepts under {symbol}."
        reduces = f"{holds}, so it reduces by rule {action.target}"
        if self.machine.method == "lr0":
            return f"{reduces} under every terminal and $: LR(0) does not look ahead."
        left = items[0].production.left
        if self.machine.method == "slr":
            return f"{reduces} under FOLLOW({left}). {why_in_follow(self.grammar, left, symbol)}"
        return f"{reduces} under its lookaheads. {self.why_lookahead(state, items[0], symbol)}"

    def why_lookahead(self, state: int, item: Item, terminal: str) -> str:
        source = self.origins.lookahead_source(state, item, terminal)
        if source is None:
            start = Item(self.grammar.productions[0], 0)
            return f"{terminal} is a lookahead here, passed on from {start} in the start state."
        origin, parent = source
        rest = rest_of(parent)
        how = "follows" if rest[0] == terminal else f"begins {spell(rest)}, which follows"
        return (
            f"{terminal} is a lookahead here because it {how} {parent.next_symbol} in {parent} "
            f"(state {self.names[origin]})."
        )

    def why_not_lookahead(self, state: int, item: Item, symbol: str) -> str:
        left = item.production.left
        lookaheads = listed(in_order(self.grammar, self.origins.items(state)[item]), most=8)
        own = f"In state {self.names[state]}, {item} has only {lookaheads} as lookahead"
        if symbol not in follow_sets(self.grammar).get(left, ()):
            return f"{own}: {symbol} never follows {left}."
        prefix = self.machine.prefix(state)
        where = f"after the prefix {spell(prefix)}" if prefix else "at the very start"
        return f"{own}: {symbol} can follow {left} elsewhere, but not {where}."

    def _why_absent(self, state: int, symbol: str, action: Action) -> str:
        name, grammar = self.names[state], self.grammar
        if symbol == EPSILON:
            return "ε is not a symbol and has no column: an item A -> • is complete as it stands."
        conflict = self.conflicts.get((state, symbol))
        moved = action.kind in MOVES
        if conflict and (
            conflict.actions[0].kind in MOVES if moved else action in conflict.actions
        ):
            return self.ruling(state, symbol)
        kernel = f"its kernel is {listed(self.machine.kernel(state), most=2)}"
        if moved:
            return f"No item of state {name} has its dot before {symbol}: {kernel}."
        if grammar.is_nonterminal(symbol):
            return f"{symbol} is a nonterminal, and its column holds only states to go to."
        if not 0 <= action.target < len(grammar.productions):
            return f"There is no rule {action.target}: the last is rule {len(grammar.rules)}."
        production = grammar.productions[action.target]
        items = self.origins.behind(state, symbol, action)
        if not items:
            return f"Rule {action.target}, {production}, is not complete in state {name}: {kernel}."
        if action.kind == "accept":
            return f"The parser accepts only at the end of the input, under {END}."
        if self.machine.method == "slr":
            why = why_not_in_follow(grammar, production.left, symbol)
            return f"{items[0]} reduces only under FOLLOW({production.left}). {why}"
        return self.why_not_lookahead(state, items[0], symbol)

    def ruling(self, state: int, symbol: str) -> str:
        outcomes = {"shift": "the shift wins", "reduce": "the reduction wins"}
        return " ".join(
            f"Between shifting {symbol} and reducing by {ruling.production}, "
            f"{outcomes.get(ruling.outcome, 'neither stays')}: {ruling.reason}."
            for ruling in self.conflicts[state, symbol].rulings
        )
