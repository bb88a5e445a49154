"""Reads and writes the calls and matches of a recursive-descent parser."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import END, EPSILON, Grammar
from grader.engine.parsers.base import ACCEPT, ERROR, MAX_STEPS, Move
from grader.notation.answers import Source
from grader.notation.grids import read_grids
from grader.notation.lexicon import Lexicon, at, excerpt
from grader.notation.markup import lines_of
from grader.notation.procedures import procedure_names
from grader.notation.sections import Aside, parted
from grader.notation.structured import read_json
from grader.notation.traces.columns import headed_rows, header_of
from grader.notation.traces.lines import ACTION
from grader.notation.traces.tables import records_grid
from grader.notation.traces.words import VERB, words

PROCEDURES = "The procedures"

_CALL = words("call calls calling enter invoke llamar llama chamar chama aufruf appel 调用")
_MATCH = words("match matches matched eat expect consume read emparejar casar casa 匹配")
_RETURN = re.compile(words("return returns exit leave end retorno retorna 返回"), re.I)
_MOVE = re.compile(rf"(?:(?P<call>{_CALL})|(?P<match>{_MATCH}))?:? ?(?P<rest>.*)", re.I)
_LABEL = re.compile(r"(?:(?:step )?\d{1,5}[.):]|\(\d{1,5}\)|\d{1,5}(?= +[^\W\d]))\s+", re.I)
_BRANCHES = re.compile(r"(?:[\s│├└─]|[|+`\\]--+|\|(?=\s))*")
_PROGRAM = re.compile(rf"{PROCEDURES}$|import sys|(?:def|void|function|procedure) \w+ ?\(", re.I)
_LONGEST_MOVE = 400

_Entry = tuple[int | None, str]  # A line's number, and its text.


def call_text(move: Move) -> str:
    return f"{move.kind} {move.symbol or ''}".strip()


class _Reader:
    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon, self.grammar = lexicon, lexicon.grammar
        self.procedures: dict[str, str] = {}
        for left, name in procedure_names(self.grammar).items():
            bare = name.removeprefix("parse_")
            for spelling in (bare, bare.replace("_prime", "Prime"), bare.replace("_prime", "p")):
                self.procedures.setdefault(spelling.replace("_", "").lower(), left)

    def _symbol(self, text: str) -> str | None:
        """A symbol or its procedure's name, bare, quoted or in brackets."""
        text = text.strip()
        if (found := self.lexicon.find(text)) and (text != "(e)" or "e" not in self.lexicon.keep):
            return found
        if text.endswith("()"):
            return self._symbol(text[:-2])
        if len(text) > 2 and text[0] + text[-1] == "()":
            return self._symbol(text[1:-1])
        if (left := re.sub(r"^parse_?", "", text)) in self.grammar.nonterminals:
            return left
        with suppress(InputError):
            return self.lexicon.symbol(text)
        return self.procedures.get(left.replace("_", "").lower())

    def _move(self, text: str) -> list[Move] | None:
        """One move, or none for a return. None if the text is not a move."""
        parts = _MOVE.fullmatch(text) if len(text) <= _LONGEST_MOVE else None
        if parts is None:
            return None
        symbol = self.lexicon.find(text)
        verb = "" if symbol else "call" if parts["call"] else "match" if parts["match"] else ""
        if symbol := symbol or self._symbol(parts["rest"]):
            if symbol == EPSILON:
                return []
            is_call = verb == "call" or (not verb and self.grammar.is_nonterminal(symbol))
            return [Move("call" if is_call else "match", symbol=symbol)]
        if "->" in text and verb != "match":
            return self._call_by_rule(parts["rest"])
        if back := _RETURN.search(text):
            rest = f"{text[: back.start()]} {text[back.end() :]}"
            rest = re.sub(words("from to true ok success"), "", rest, flags=re.I).strip()
            return [] if not rest or self._symbol(rest) else None
        final = VERB.match(text.lower().removeprefix("syntax "))
        if final and final.lastgroup in ("accept", "error"):
            rest = text[final.end() :]
            return None if re.search(rf"{_CALL}|{_MATCH}", rest) else [_FINAL[final.lastgroup]]
        return None

    def _call_by_rule(self, text: str) -> list[Move] | None:
        """`E -> T R`, `E(): E -> T R` or `E (E -> T R)`."""
        text = re.sub(r"^(\S+) \((.+->.+)\)$", r"\1 \2", text)
        named = re.match(r"(\S+?)[:,]? +(?:using |by |with )?(?=\S+ ?->)", text)
        with suppress(InputError):
            rule = self.lexicon.numbered(
                *self.lexicon.production(text[named.end() if named else 0 :])
            )
            if left := self._symbol(named[1]) if named else rule.left:
                return [Move("call", rule, left)]
        return None

    def moves(self, text: str) -> list[Move]:
        """Those of one line, where commas, semicolons, arrows or spaces may part several."""
        text = " ".join(text.split())
        branches = _BRANCHES.match(text)
        bare = text[branches.end() if branches else 0 :]
        for candidate in (text, bare, _LABEL.sub("", bare, count=1)):
            if (found := self._move(candidate)) is not None:
                return found
        pieces = re.sub(r"(?<=[^\s(])([,;])(?=[^\W\d])", r"\1 ", candidate).split()
        moves: list[Move] = []
        start = 0
        while start < len(pieces):
            for end in range(min(start + 2, len(pieces)), start, -1):
                piece = " ".join(pieces[start:end])
                found = self._move(piece)
                if found is None and piece[-1] in ",;.":
                    found = self._move(piece[:-1].strip())
                if found is not None or piece in ("->", "=>", ",", ";", "then"):
                    break
            else:
                raise InputError(
                    f"{excerpt(pieces[start])} (in {excerpt(text)}) is not a move with a symbol "
                    "of the grammar. Write call A, match b, accept or error."
                )
            moves += found or []
            if len(moves) > 2 * MAX_STEPS:
                break
            start = end
        return moves


_FINAL = {"accept": ACCEPT, "error": ERROR}


def _entries(source: str, lexicon: Lexicon) -> Iterator[_Entry]:
    data = read_json(source)
    if isinstance(data, dict) and "form" not in data:
        grids = [records_grid(data.get("steps"), lexicon)]
    else:
        grids = read_grids(source, lexicon.grammar, [])
    headed = [(g, header) for g in grids if (header := header_of(g, lexicon)) is not None]
    if not headed and data is None:
        lines = lines_of(source, lexicon.grammar, lexicon.warnings)
        titled = lines and re.fullmatch(
            r"(?:actions?|moves?|calls and matches):?", lines[0][1], re.I
        )
        yield from lines[bool(titled) :]
        return
    if data is None:
        read_grids(source, lexicon.grammar, lexicon.warnings)
    if not headed:
        yield from ((None, " ".join(row)) for grid in grids for row in grid.rows)
    for grid, header in headed:
        for row in headed_rows(grid, header, lexicon):
            if "action" not in row.cells:
                raise InputError("The table has no column Action, for the calls and matches.")
            if any(text for role, text in row.cells.items() if role not in ("step", "action")):
                lexicon.warn("Only the column of actions is marked.")
            yield row.line, row.cells["action"]


def _program_lines(lines: Sequence[str]) -> range:
    first = next((n for n, line in enumerate(lines) if _PROGRAM.match(line)), len(lines))
    return range(first, len(lines))


def read_descent(source: Source, grammar: Grammar, warnings: list[str]) -> tuple[Move, ...]:
    lexicon = Lexicon(grammar, warnings)
    aside = Aside("program", ("program",), _program_lines)
    text, code = parted(source, grammar, warnings, "steps", aside)
    reader = _Reader(lexicon)
    moves: list[Move] = []
    for line, entry in _entries(text, lexicon):
        with at(line=line, row=str(len(moves) + 1), column=ACTION):
            moves += reader.moves(entry)
        if len(moves) > 2 * MAX_STEPS:
            raise LimitError(
                f"The answer has more than {2 * MAX_STEPS:,} moves, which is the limit."
            )
    if code.strip() and not moves:
        raise InputError("This is a program. List its calls and matches on the input, above it.")
    if code.strip():
        lexicon.warn("The procedures are not marked, only the calls and matches above them.")
    # Some parsers begin with the augmented rule's procedure, and end by matching the end marker.
    if moves[:1] and moves[0].symbol == grammar.augmented_start:
        del moves[0]
    ending = Move("match", symbol=END)
    if ending in moves[-2:] and moves[-1] in (ending, ACCEPT, ERROR):
        moves.remove(ending)
    return tuple(moves)
