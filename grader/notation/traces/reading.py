"""Reads the rows of a trace into lines."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace

from grader.engine.errors import InputError
from grader.engine.grammar import END, Grammar, Production
from grader.notation.answers import Source
from grader.notation.lexicon import Lexicon, at, excerpt
from grader.notation.relations import RELATION_SIGN, RELATION_SIGNS
from grader.notation.state_names import state_name
from grader.notation.traces import stacks
from grader.notation.traces.actions import ActionReader, Said
from grader.notation.traces.columns import Row
from grader.notation.traces.habits import in_textbook_order
from grader.notation.traces.lines import (
    ACTION,
    INPUT,
    RELATION,
    STACK,
    TOP_DOWN,
    Family,
    Line,
    Trace,
)
from grader.notation.traces.lr_stacks import LRStack, StackReader
from grader.notation.traces.tables import grids_in, trace_rows
from grader.notation.traces.verdict import verdict_in, with_verdict
from grader.notation.traces.words import NOTHING, VERB, Role

_STACKS: tuple[Role, ...] = ("states", "stack", "symbols")


def read_trace(
    source: Source, grammar: Grammar, warnings: list[str], family: Family, tokens: Sequence[str]
) -> Trace:
    lexicon = Lexicon(_with_placeholder(grammar) if family == "precedence" else grammar, warnings)
    rows = trace_rows(grids_in(source, tokens, lexicon), tokens, lexicon)
    if not rows:
        return ()
    verdict = verdict_in(rows, lexicon, family)
    return with_verdict(
        _Reader(rows[:-1] if verdict else rows, lexicon, family, tokens).read(), verdict
    )


def _with_placeholder(grammar: Grammar) -> Grammar:
    """An operator-precedence parser has one nonterminal, which books call N, E and so on."""
    taken = (*grammar.terminals, *grammar.alternatives)
    spare = [name for name in "NESAXV" if name not in taken and name.lower() not in taken]
    rules = (Production(-1, name, ()) for name in spare)
    return replace(grammar, productions=(*grammar.productions, *rules))


class _Reader:
    def __init__(
        self, rows: list[Row], lexicon: Lexicon, family: Family, tokens: Sequence[str]
    ) -> None:
        self.rows, self.lexicon, self.family, self.tokens = rows, lexicon, family, tuple(tokens)
        self._undot()
        self._join_lookahead()
        self.used = {role for row in rows for role, text in row.cells.items() if text}
        self.stacks = [role for role in _STACKS if role in self.used]
        if not self.stacks and "action" not in self.used:
            raise InputError("The trace shows neither a stack nor an action. Add one or both.")

        for role in () if family in TOP_DOWN else self.stacks:
            for row, text in zip(self.rows, stacks.bottom_first(self.column(role)), strict=True):
                row.cells[role] = text

    def column(self, role: Role) -> list[str]:
        return [row.cells.get(role, "") for row in self.rows]

    def place(self, index: int, column: str) -> AbstractContextManager[None]:
        return at(line=self.rows[index].line, row=str(index + 1), column=column)

    def _undot(self) -> None:
        roles: list[Role] = [r for r in (*_STACKS, "input") if any(self.column(r))]
        if len(roles) == 1 and (dot := stacks.dot_of(self.column(roles[0]), self.lexicon)):
            for index, row in enumerate(self.rows):
                with self.place(index, STACK):
                    parts = stacks.at_dot(row.cells.pop(roles[0], ""), dot)
                # The end markers keep a column in use, even where it is empty throughout.
                row.cells["stack"], row.cells["input"] = (part.strip() or END for part in parts)

    def _join_lookahead(self) -> None:
        """Some tables take the next symbol out of the input, and show it in a column."""
        if not any(self.column("lookahead")):
            return
        with self.place(0, INPUT):
            first = stacks.input_of(stacks.symbols_in(self.column("input")[0], self.lexicon))
        if first == self.tokens or not any(self.column("input")):
            self.lexicon.warn("The column of the next input symbol is not marked.")
            return
        for row in self.rows:
            row.cells["input"] = f"{row.cells.get('lookahead', '')} {row.cells.get('input', '')}"

    def read(self) -> Trace:
        lines = [self._line(index) for index in range(len(self.rows))]
        if self.family in TOP_DOWN and self.stacks:
            turned = stacks.top_last([line.symbols or () for line in lines])
            lines = [replace(line, symbols=s) for line, s in zip(lines, turned, strict=True)]
        readers = {}
        if self.family == "lr":
            readers = {role: StackReader(self.lexicon, self.column(role)) for role in self.stacks}
        has_states = any(reader.style != "symbols" for reader in readers.values())
        actions = ActionReader(self.lexicon, self.family, has_states)
        said = []
        for index, line in enumerate(lines):
            with self.place(index, ACTION):
                text, relation = self._without_relation(line.cells[ACTION])
                lines[index] = replace(line, relation=line.relation or relation)
                said.append(self._action(actions, text, line, self.rows[index]))
        if readers:
            lines = self._with_lr_stacks(lines, said, readers)
        return in_textbook_order(lines, said, self.lexicon, self.family)

    def _line(self, index: int) -> Line:
        """All but the action, and the stack of an LR parser."""
        cells = self.rows[index].cells
        written = {
            STACK: " / ".join(cells.get(role, "") for role in self.stacks),
            INPUT: cells.get("input", "").strip(),
            ACTION: cells.get("action", ""),
        }
        line = Line(cells=written)
        if "input" in self.used:
            with self.place(index, INPUT):
                symbols = stacks.symbols_in(written[INPUT], self.lexicon)
            line = replace(line, input=stacks.input_of(symbols))
        if self.family != "lr" and self.stacks:
            with self.place(index, STACK):
                line = self._with_stack(line, cells.get(self.stacks[-1], ""))
        if self.family == "precedence":
            written[RELATION] = cells.get("relation", "")
            with self.place(index, RELATION):
                line = replace(line, relation=self._relation(written[RELATION]) or line.relation)
        return line

    def _with_stack(self, line: Line, text: str) -> Line:
        if len(self.stacks) > 1:
            self.lexicon.warn("This parser has no states, so their column is not marked.")
        if self.family == "precedence":
            symbols, links, last = stacks.with_relations(text, self.lexicon)
            symbols = stacks.above_marker(symbols)
            return replace(line, symbols=symbols, links=tuple(links), relation=last)
        symbols = stacks.symbols_in(text, self.lexicon)
        bottom_up = self.family not in TOP_DOWN
        return replace(line, symbols=stacks.above_marker(symbols) if bottom_up else symbols)

    def _relation(self, text: str) -> str | None:
        """A relation, alone or between its two terminals."""
        if text in RELATION_SIGNS:
            return RELATION_SIGNS[text]
        verb = VERB.fullmatch(text)
        if (
            text == "A"
            or NOTHING.fullmatch(text)
            or (verb and verb.lastgroup in ("accept", "error"))
        ):
            return None
        for sign in RELATION_SIGN.finditer(text):
            if self.lexicon.find(text[: sign.start()]) and self.lexicon.find(text[sign.end() :]):
                return RELATION_SIGNS[sign[0]]
        raise InputError(f"{excerpt(text)} is not a relation. Write <, = or >.")

    def _without_relation(self, text: str) -> tuple[str, str | None]:
        """An action may give its reason: `+ < id, shift` or `shift (<)`."""
        verb = VERB.search(text) if self.family == "precedence" else None
        if verb is None:
            return text, None
        before, after = text[: verb.start()].strip(), text[verb.end() :].strip()
        if RELATION_SIGN.search(before) and "->" not in before:
            reason = before.removesuffix("so").strip()
            return text[verb.start() :], self._relation(
                reason[:-1] if reason[-1] in ",;:" else reason
            )
        if after[:1] + after[-1:] == "()" and RELATION_SIGN.search(after) and "->" not in after:
            return verb[0], self._relation(after[1:-1].strip())
        return text, None

    def _action(self, actions: ActionReader, text: str, line: Line, row: Row) -> Said:
        top = line.symbols[-1] if line.symbols else None
        said = actions.read(text, top, None if line.input is None else (*line.input, END)[0])
        goto = row.cells.get("goto", "")
        if NOTHING.fullmatch(goto):
            return said
        if self.family != "lr":
            self.lexicon.warn("This parser has no states, so the column GOTO is not marked.")
            return said
        line.cells[ACTION] = f"{text}, goto {goto}" if text else f"goto {goto}"
        again = f"goto {goto}" if state_name(goto) or goto[0] in "([" else goto
        return actions.read(f"{text} {again}", top, None)

    def _with_lr_stacks(
        self, lines: list[Line], said: list[Said], readers: dict[Role, StackReader]
    ) -> list[Line]:
        # Symbols first, since their number tells how many states there are.
        order = sorted(readers, key=lambda role: readers[role].style != "symbols")
        before = dict.fromkeys(readers, LRStack())
        depth: int | None = 1
        found = []
        for index, line in enumerate(lines):
            symbols = states = None
            for role in order:
                depth = depth if symbols is None else len(symbols) + 1
                with self.place(index, STACK):
                    text = self.rows[index].cells.get(role, "")
                    before[role] = stack = readers[role].read(text, before[role], depth)
                symbols = stack.symbols if symbols is None else symbols
                states = states if stack.states is None else stack.states
            found.append(replace(line, symbols=symbols, states=states))
            depth = self._next_depth(len(states or ()), said[index])
        return found

    def _next_depth(self, depth: int, said: Said) -> int | None:
        rules = self.lexicon.grammar.productions
        rule = said.move and said.move.production
        if said.number is not None and said.number < len(rules):
            rule = rules[said.number]
        if rule:
            return max(depth + 1 - len(rule.right), 1)
        return depth + 1 if said.move and said.move.kind == "shift" else None
