"""Gathers what an answer states about each set, and works out the members."""

import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import NamedTuple

from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import Grammar
from grader.notation.answers import SetsAnswer
from grader.notation.lexicon import Lexicon, at
from grader.notation.sets.members import Members, braced
from grader.notation.sets.names import FIRST, NULLABLE, truth_of
from grader.notation.sets.working import Expression, Name, Scanner, Term, next_statement

MAX_STATEMENTS = 20_000
MAX_LINE_LENGTH = 20_000
_RULE_LABEL = re.compile(r"[PpRr]?_?(\d{1,5})")
_Key = tuple[str, str]  # A column and a nonterminal.


class _Statement(NamedTuple):
    name: Name
    value: Expression
    line: int | None
    in_table: bool
    passing: bool = False  # Named inside a chain, which yields to a line of its own.
    sweep: int = 0  # The pass that it stands under, where the answer shows its passes.

    def place(self) -> AbstractContextManager[None]:
        if self.in_table:
            return at(line=self.line, row=self.name.argument, column=self.name.column)
        return at(line=self.line)


def _is_written_out(value: Expression) -> bool:
    return not any(isinstance(term.operand, Name) for term in value)


class Statements:
    def __init__(self, grammar: Grammar, warnings: list[str], columns: Sequence[str]) -> None:
        self.grammar, self.warnings, self.columns = grammar, warnings, columns
        self.scanner = Scanner(grammar)
        self.lexicon = Lexicon(grammar, warnings)
        self._made: list[_Statement] = []
        self._sweep = 0

    def __bool__(self) -> bool:
        return bool(self._made)

    def _append(self, statement: _Statement) -> None:
        if len(self._made) >= MAX_STATEMENTS:
            raise LimitError(f"The answer gives more than {MAX_STATEMENTS:,} sets.")
        self._made.append(statement._replace(sweep=self._sweep))

    def begin_pass(self) -> None:
        self._sweep += 1

    def add_members(self, name: Name, members: str, line: int | None = None) -> None:
        self._append(_Statement(name, (Term("+", members),), line, line is None))

    def add(self, name: Name, text: str, line: int | None, in_table: bool = False) -> str:
        """Takes the set and its working from the start of the text, and returns the rest."""
        with _Statement(name, (), line, in_table).place():
            written, rest = self.scanner.working(text)
        sides = [tuple(map(self._respelled, side)) for side in written]
        value = next((side for side in reversed(sides) if _is_written_out(side)), sides[-1])
        self._append(_Statement(name, value, line, in_table))
        for side in sides:
            if side is not value and len(side) == 1 and isinstance(side[0].operand, Name):
                self._append(_Statement(side[0].operand, value, line, in_table, passing=True))
        return rest

    def _respelled(self, term: Term) -> Term:
        """A set that the working names goes by the grammar's own spelling of its nonterminal."""
        name = term.operand
        if isinstance(name, Name) and (symbol := self.lexicon.find(name.argument)):
            return term._replace(operand=Name(name.column, symbol))
        return term

    def add_cell(self, name: Name, text: str, line: int | None) -> None:
        if len(text) > MAX_LINE_LENGTH:
            with at(line=line, row=name.argument, column=name.column):
                raise LimitError(f"The set has more than {MAX_LINE_LENGTH:,} characters.")
        if text.strip():
            rest = self.add(name, " ".join(text.split()), line, in_table=True)
            with at(line=line, row=name.argument, column=name.column):
                self.remark(rest)

    def remark(self, text: str) -> None:
        """What follows a set is passed over, unless it may be more members."""
        words = re.findall(r"[^\s,{}]+", next_statement(text))
        if not words:
            return
        if text.strip().startswith("{") or set(words) <= {*self.grammar.lookaheads, "ε"}:
            raise InputError(
                f"{text.strip()[:40]} stands after the end of the set. "
                "Put all the members in one pair of braces."
            )
        self.warnings.append(f"“{text.strip()[:60]}” was taken for a remark, and is not marked.")

    def _row(self, name: Name) -> str | None:
        """The nonterminal that is named; None for a terminal, a string or a rule."""
        if name.argument in self.grammar.alternatives:
            return name.argument
        try:
            symbol = self.lexicon.symbol(name.argument)
        except InputError as unknown:
            if self._rule_of(name) is None:
                try:
                    self.lexicon.symbols(name.argument)
                except InputError:
                    raise unknown from None
            return None
        return symbol if self.grammar.is_nonterminal(symbol) else None

    def _rule_of(self, name: Name) -> str | None:
        """The left side of the rule in `First(P1)` or `FIRST(A -> a B)`."""
        label = _RULE_LABEL.fullmatch(name.argument)
        if label and name.argument not in self.grammar.terminals:
            rules = self.grammar.productions
            return rules[int(label[1])].left if int(label[1]) < len(rules) else None
        return self.lexicon.production(name.argument)[0] if "->" in name.argument else None

    def _by_set(self) -> dict[_Key, list[_Statement]]:
        grouped: dict[_Key, list[_Statement]] = {}
        by_rule: dict[_Key, list[_Statement]] = {}
        unmarked = []
        for statement in self._made:
            name = statement.name
            if name.column not in (*self.columns, FIRST, "FOLLOW", NULLABLE) or statement.passing:
                if name.argument in self.grammar.nonterminals:
                    grouped.setdefault(name, []).append(statement)
                elif not statement.passing:
                    unmarked.append(str(name))
                continue
            with statement.place():
                row = self._row(name)
                left = self._rule_of(name) if row is None and name.column == FIRST else None
            if row in self.grammar.nonterminals:
                grouped.setdefault((name.column, row), []).append(statement)
            elif left in self.grammar.nonterminals:
                by_rule.setdefault((FIRST, left), []).append(statement)
            else:
                unmarked.append(str(name))
        for key, made in grouped.items():
            if made[0].sweep != made[-1].sweep:
                self.warnings.append("Of a set that is in several passes, the last is marked.")
                grouped[key] = [each for each in made if each.sweep == made[-1].sweep]
        for key, parts in by_rule.items():
            if key in grouped:
                unmarked += [str(part.name) for part in parts]
            else:
                self.warnings.append(f"FIRST({key[1]}) was taken as the union of its rules' sets.")
                grouped[key] = [parts[0]._replace(value=tuple(t for p in parts for t in p.value))]
        if unmarked:
            more = f" and {len(unmarked) - 5} more" if len(unmarked) > 5 else ""
            self.warnings.append(f"Not asked for, and not marked: {', '.join(unmarked[:5])}{more}.")
        return grouped

    def answer(self) -> SetsAnswer:
        grouped = self._by_set()
        nullable = {
            row: _nullable(grouped.pop((column, row)))
            for column, row in list(grouped)
            if column == NULLABLE
        }
        bodies = (t.operand for s in self._made for t in s.value if isinstance(t.operand, str))
        values = _Values(self, Members(self.grammar, self.warnings, bodies), grouped)
        sets: dict[str, dict[str, frozenset[str]]] = {}
        for (column, row), statements in grouped.items():
            if column in self.columns:
                sets.setdefault(column, {})[row] = values.agreed((column, row))
            elif not all(statement.passing for statement in statements):
                self.warnings.append(f"The {column} sets are not asked for, and are not marked.")
        if self._made and not sets and not nullable:
            wanted = " or ".join(self.columns)
            raise InputError(
                f"The answer gives no {wanted} set of a nonterminal. Write each as "
                f"{self.columns[0]}({self.grammar.start}) = {{...}}."
            )
        return SetsAnswer(sets, nullable)


def _nullable(statements: list[_Statement]) -> bool:
    said: set[bool] = set()
    for statement in statements:
        text = " ".join(str(term.operand) for term in statement.value)
        truth = False if text in ("-", "–", "—") else truth_of(text)
        with statement.place():
            if truth is None:
                raise InputError(f"{statement.name} is {text[:40]!r}. Write yes or no.")
            if said - {truth}:
                raise InputError(f"{statement.name} is given as both yes and no. Keep one.")
        said.add(truth)
    return said.pop()


def _best(statements: list[_Statement]) -> dict[_Statement, None]:
    """Members that are written out outrank references, and a line of its own outranks a chain."""

    def rank(statement: _Statement) -> tuple[bool, bool]:
        return not _is_written_out(statement.value), statement.passing

    best = min(map(rank, statements))
    return {statement: None for statement in statements if rank(statement) == best}


class _Values:
    """A set that is stated in terms of others takes the members that the student gave those."""

    def __init__(
        self, statements: Statements, members: Members, grouped: dict[_Key, list[_Statement]]
    ) -> None:
        self._grammar, self._warnings = statements.grammar, statements.warnings
        self._members, self._grouped = members, grouped
        self._known: dict[_Key, frozenset[str]] = {}
        self._best = {key: _best(made) for key, made in grouped.items()}

    def _of(self, statement: _Statement) -> frozenset[str]:
        found: frozenset[str] = frozenset()
        for sign, operand in statement.value:
            if isinstance(operand, Name):
                members = self._known[operand]
            else:
                with statement.place():
                    members = self._members.read(operand)
            found = found | members if sign == "+" else found - members
        return found

    def _settle(self, key: _Key) -> None:
        """Works out all that the set refers to, without recursion, since a chain may be long."""
        path = [key]
        while path:
            statements = self._best[path[-1]]
            waiting = (
                (statement, term.operand)
                for statement in statements
                for term in statement.value
                if isinstance(term.operand, Name) and term.operand not in self._known
            )
            if (first := next(waiting, None)) is None:
                self._known[path.pop()] = self._of(next(iter(statements)))
            elif first[1] in self._grouped and first[1] not in path:
                path.append(first[1])
            else:
                with first[0].place():
                    raise InputError(
                        f"{first[0].name} is given in terms of {first[1]}, whose members are not "
                        "written out. End the line with = and the members in braces."
                    )

    def agreed(self, key: _Key) -> frozenset[str]:
        self._settle(key)
        members, best = self._known[key], self._best[key]
        line = next(iter(best)).line
        for statement in dict.fromkeys(self._grouped[key]):
            if statement not in best and not _is_written_out(statement.value):
                continue
            if (other := self._of(statement)) == members:
                continue
            one, two = (braced(self._grammar, found) for found in (members, other))
            where = f" on line {line}" if line else ""
            if statement in best:
                with statement.place():
                    raise InputError(
                        f"{statement.name} is given twice: as {one}{where}, and here as {two}. "
                        "Keep one."
                    )
            self._warnings.append(
                f"{statement.name} was read as {one}{where}, though a chain also makes it {two}."
            )
        return members
