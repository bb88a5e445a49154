"""Reads and writes LL(1) tables, whose cells hold productions, right sides or rule numbers."""

import re
from functools import partial
from typing import Any

from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import END, EPSILON, Grammar, spell
from grader.notation.answers import LL1TableAnswer, Prediction, Source
from grader.notation.cell_entries import EMPTY_MARKS, cell_budget, entries_of
from grader.notation.document import Document, Table
from grader.notation.grids.headers import Row
from grader.notation.grids.rows import table_rows, text_or_workbook
from grader.notation.lexicon import Lexicon, at, excerpt
from grader.notation.rule_numbers import rule_numbering, take_rule_list

_SYNCH = ("synch", "sync", "sinc", "synchronize", "同步")
_NUMBER = re.compile(r"(?:[(\[#]|(?:r|p|rule|production) ?_?)?([0-9]{1,9})[)\].]?", re.IGNORECASE)
_LABELLED = re.compile(r"[(\[]?[0-9]{1,9}[.):\]] ?(\S.*)|(.*\S) ?[(\[][0-9]{1,9}[)\]]")
_NUMBERS = re.compile(r"[0-9]+(?:\s*[\s,/;]\s*[0-9]+)*")

_Entry = Prediction | int


def write_ll1_table(answer: LL1TableAnswer, grammar: Grammar) -> tuple[dict[str, Any], Document]:
    def cell(left: str, symbol: str) -> list[str]:
        rules = answer.rows.get(left, {}).get(symbol, ())
        synch = ["synch"] * ((left, symbol) in answer.synch)
        return [f"{rule.left} -> {spell(rule.right)}" for rule in rules] + synch

    table = {
        left: {symbol: rules for symbol in grammar.lookaheads if (rules := cell(left, symbol))}
        for left in grammar.nonterminals
    }
    rows = tuple(
        (left, *("\n".join(row.get(symbol, ())) for symbol in grammar.lookaheads))
        for left, row in table.items()
    )
    return {"table": table}, (Table(("Nonterminal", *grammar.lookaheads), rows),)


class _CellReader:
    """Reads each cell in the light of the table's habits: `1` or `-` may also be a right side."""

    def __init__(self, lexicon: Lexicon, rows: list[tuple[str, Row]]) -> None:
        self.lexicon = lexicon
        self._budget = cell_budget()
        self._known: dict[tuple[str, str], list[_Entry]] = {}
        texts = {(left, text) for left, row in rows for _, text in row.cells}
        unlike = [t for left, t in texts if t.lower() in EMPTY_MARKS and not self._rule(left, t)]
        whole = any("->" in text for _, text in texts)
        entries = [(left, text) for left, text in texts if text.lower() not in EMPTY_MARKS]
        self._by_number = all(_NUMBERS.fullmatch(text) for _, text in entries) and not all(
            self._rule(left, part) for left, text in entries for part in re.split("[,/;\n]", text)
        )
        # A mark that is also a symbol means nothing where it is used as no right side could be.
        self._empty = {
            text
            for _, text in texts
            if text.lower() in EMPTY_MARKS and (text not in lexicon.keep or whole or text in unlike)
        }
        self._sides_only = not whole and not self._by_number

    def is_empty(self, left: str, symbol: str, text: str) -> bool:
        if text in self._empty:
            return not (self._sides_only and text == symbol and self._rule(left, text))
        return not text

    def cell(self, left: str, text: str) -> list[_Entry]:
        lines = [line.strip() for line in text.split("\n")]
        for line in lines:
            if (left, line) not in self._known:
                self._known[left, line] = self._line(left, line)
        return [entry for line in lines for entry in self._known[left, line]]

    def _line(self, left: str, text: str) -> list[_Entry]:
        inside = text[1:-1].strip() if text[:1] + text[-1:] in ("{}", "[]", "()") else text
        for foreign in (False, True):
            for form in dict.fromkeys((text, inside)):
                found = entries_of(form, partial(self._entry, left, foreign), self._budget)
                # Spaces alone do not part right sides: a B is one wrong rule, not two right ones.
                parted = re.search(r"[/,;|&0-9]|->.*->| or ", form)
                if found is not None and (len(found) == 1 or parted):
                    return found
        return [Prediction(*self.lexicon.production(self._whole(left, text)))]

    def _whole(self, left: str, text: str) -> str:
        if text.startswith("->"):
            return f"{left} {text}"
        try:
            self.lexicon.sides(text)
        except InputError:
            return f"{left} -> {text}"
        return text

    def _rule(self, left: str, text: str, foreign: bool = False) -> Prediction | None:
        """The production that the text is, or is the right side of."""
        if "->" not in self.lexicon.keep and text.count("->") > 1:
            return None
        quiet = Lexicon(self.lexicon.grammar, [])
        # S = a is a right side before it is a production with an unusual arrow.
        readings = ([] if "->" in text else [f"{left} -> {text}"]) + [self._whole(left, text)]
        for reading in dict.fromkeys(readings):
            try:
                rule = Prediction(*quiet.production(reading))
            except LimitError:
                raise
            except InputError:
                continue
            if foreign or quiet.numbered(*rule).number >= 0:
                for warning in quiet.warnings:
                    self.lexicon.warn(warning)
                return rule
        return None

    def _entry(self, left: str, foreign: bool, text: str) -> list[_Entry] | None:
        number = _NUMBER.fullmatch(text)
        if number and self._by_number:
            return [int(number[1])]
        if rule := self._rule(left, text):
            return [rule]
        labelled = _LABELLED.fullmatch(text) if "->" in text else None
        if labelled and (rule := self._rule(left, labelled[1] or labelled[2], foreign)):
            return [rule]
        if number and not self.lexicon.find(text):
            return [int(number[1])]
        return [rule] if foreign and (rule := self._rule(left, text, foreign)) else None


def _nonterminal(row: Row, lexicon: Lexicon) -> str:
    with at(line=row.line, row=excerpt(row.label)):
        label = row.label if lexicon.find(row.label) else row.label.removesuffix(":")
        symbol = lexicon.symbol(label)
        if lexicon.grammar.is_nonterminal(symbol):
            return symbol
        if symbol != EPSILON and all(_is_matching(symbol, *cell) for cell in row.cells):
            lexicon.warn("The rows of terminals are no part of the answer, and were not read.")
            return ""
        raise InputError(f"{symbol} is not a nonterminal, so it has no row in an LL(1) table.")


def _is_matching(terminal: str, column: str, text: str) -> bool:
    """Whether the cell is one of the `pop` and `accept` diagonal that some courses add."""
    return text.lower() in EMPTY_MARKS or (column == terminal and (text.isalpha() or column == END))


def read_ll1_table(source: Source, grammar: Grammar, warnings: list[str]) -> LL1TableAnswer:
    lexicon = Lexicon(grammar, warnings)

    def is_label(text: str) -> bool:
        return grammar.is_nonterminal(lexicon.find(text) or lexicon.find(text[:-1]) or "")

    source, listed = take_rule_list(text_or_workbook(source, warnings), lexicon)
    found = table_rows(source, lexicon, is_label, terminals_only=True)
    rows = [(left, row) for row in found if (left := _nonterminal(row, lexicon))]
    reader = _CellReader(lexicon, rows)
    cells: dict[str, dict[str, list[_Entry]]] = {left: {} for left, _ in rows}
    synch = set()
    for left, row in rows:
        for symbol, text in row.cells:
            if text.lower() in _SYNCH and text not in lexicon.keep:
                synch.add((left, symbol))
            elif not reader.is_empty(left, symbol, text):
                with at(line=row.line, row=left, column=symbol):
                    if grammar.is_nonterminal(symbol):
                        raise InputError(
                            f"{symbol} is a nonterminal. Only terminals and $ head columns."
                        )
                    cells[left].setdefault(symbol, []).extend(reader.cell(left, text))
    return LL1TableAnswer(_with_rules(cells, listed, lexicon), frozenset(synch))


def _with_rules(
    cells: dict[str, dict[str, list[_Entry]]], listed: dict[int, int], lexicon: Lexicon
) -> dict[str, dict[str, tuple[Prediction, ...]]]:
    """The cells with a production for each number."""
    productions = lexicon.grammar.productions
    uses = {
        (left, entry)
        for left, row in cells.items()
        for cell in row.values()
        for entry in cell
        if isinstance(entry, int)
    }
    numbers = rule_numbering(lexicon, listed, uses, lambda left, rule: rule.left == left)

    def rule(left: str, entry: _Entry) -> Prediction:
        if isinstance(entry, Prediction):
            return entry
        if 0 <= numbers[entry] < len(productions):
            return Prediction(*productions[numbers[entry]][1:3])
        return Prediction(left, (f"(rule {entry})",))

    return {
        left: {s: tuple(dict.fromkeys(rule(left, e) for e in cell)) for s, cell in row.items()}
        for left, row in cells.items()
    }
