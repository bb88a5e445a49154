"""Reads and writes which classes a grammar is in: a table, a list, or a sentence."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from grader.engine.automata import METHODS
from grader.engine.errors import InputError
from grader.engine.grammar import Grammar
from grader.notation.answers import Source
from grader.notation.conflict_claims import ConflictClaim, check_length, read_justification
from grader.notation.document import Document, Paragraph, Table
from grader.notation.grids import read_grids
from grader.notation.lexicon import Lexicon, at, excerpt
from grader.notation.markup import lines_of, plain
from grader.notation.sets.names import truth_of, yes_or_no
from grader.notation.sets.tables import ENVELOPE
from grader.notation.structured import form_section, read_json

CLASSES = ("ll1", *METHODS)
NOT_LR1 = "not-lr1"
LABELS = {
    "ll1": "LL(1)",
    "lr0": "LR(0)",
    "slr": "SLR(1)",
    "lalr": "LALR(1)",
    "clr": "LR(1)",
    NOT_LR1: "not LR(1)",
}
CORNER, ANSWER, CONFLICT = "Class", "Answer", "Conflict"

_ONE = r"(?: ?\( ?1 ?\)|[-_]?1)"
_CLASS = re.compile(
    rf"(?<![A-Za-z])(?:(?P<ll1>LL{_ONE}?)|(?P<lr0>LR(?: ?\( ?0 ?\)|[-_]?0))|(?P<slr>SLR{_ONE}?)"
    rf"|(?P<lalr>LALR{_ONE}?)|(?P<clr>(?:CLR|canonical LR){_ONE}?|LR{_ONE}))(?![\w(])",
    re.I,
)
_DENIAL = re.compile(r"\b(?:not|no|non|neither|nor|isn't|não|nicht|kein)\b|不是", re.I)
_CONTRAST = re.compile(r"\b(?:but|yet|is|though|although|however|only|pero|mas|aber)\b|[.;]", re.I)
_REASON = re.compile(r"\b(?:because|since|as|due to|porque|weil)\b|:|\s[-(]|(?=\bconflict)", re.I)
_VERDICT = re.compile(r"[\s:=?|,;>-]*([^\s:,;|(.]+)[\s:,;|.-]*")
_NEXT_ANSWER = re.compile(rf"(?<=[.;] )(?=(?:{_CLASS.pattern}) ?[:=?-] ?(?:yes|no)\b)", re.I)
_TICKS = ("[x]", "[X]", "☑", "☒", "✓", "✔", "✅")
_CHECKBOX = re.compile(r"(\[[ xX]?\]|[☐☑☒✓✔✅✗✘❌]) ?((?:canonical )?[A-Za-z]{2,4} ?\(?\d?\)?)")
_LIST_FILLER = re.compile(r"(?:[\s,;./&]|and|\d[.)])*")
_TIGHTEST = re.compile(r"tightest|smallest|weakest|most (?:restrictive|specific)", re.I)
_NONE = re.compile(r"\W*(?:none|no class|none of (?:these|them|the above))\W*", re.I)


@dataclass
class ClassesAnswer:
    verdicts: dict[str, bool] = field(default_factory=dict)
    tightest: str | None = None
    conflicts: dict[str, ConflictClaim] = field(default_factory=dict)


def wider_classes(name: str) -> tuple[str, ...]:
    """The classes that hold every grammar of this one."""
    return ("clr",) if name == "ll1" else CLASSES[CLASSES.index(name) + 1 :]


def _class_in(cell: str) -> str | None:
    found = _CLASS.fullmatch(cell.strip(" ?:"))
    return found.lastgroup if found else None


def _denial_reaches(name: str, rest: str, denials: int) -> bool:
    """Whether the `not` of `not LL(1), LR(0) or SLR(1)` holds for a later class of the list."""
    if re.search(r"\bn?or\b|/", _CONTRAST.split(rest)[0], re.I):
        return True
    if denials > 1 or re.match(r"\W*(?:and )?(?:so|hence|thus|therefore)\b", rest):
        return denials < 2
    raise InputError(
        f"This could mean {LABELS[name]} or not {LABELS[name]}. Write {LABELS[name]}: yes or "
        f"{LABELS[name]}: no."
    )


class _Reader:
    def __init__(self, grammar: Grammar, warnings: list[str], justify: bool) -> None:
        self._lexicon, self._justify = Lexicon(grammar, warnings), justify
        self._answer = ClassesAnswer()
        self._reasons: dict[str, tuple[int | None, str]] = {}
        self._last: str | None = None
        self._listed: list[str] | None = None  # The classes that are named with no yes or no.
        self._unread: list[tuple[int | None, str]] = []

    def _say(self, name: str, truth: bool) -> None:
        if self._answer.verdicts.setdefault(name, truth) != truth:
            raise InputError(f"{LABELS[name]} is given as both yes and no. Keep one.")
        self._last = name

    def _reason(self, name: str, text: str, line: int | None) -> None:
        if text.strip(" .,;-|"):
            line, before = self._reasons.get(name, (line, ""))
            self._reasons[name] = line, f"{before}\n{text}".strip()

    def row(self, name: str, cells: Sequence[str], line: int | None) -> None:
        said, reason = (cells[0] if cells else ""), " ".join(cells[1:])
        with at(line=line, row=LABELS[name], column=ANSWER):
            if said.strip():
                verdict = _VERDICT.match(said)
                truth = truth_of(verdict[1]) if verdict else None
                if verdict is None or truth is None:
                    raise InputError(f"“{excerpt(said)}” is not an answer. Write yes or no.")
                self._say(name, truth)
                reason = f"{said[verdict.end() :]} {reason}"
        self._reason(name, reason, line)

    def line(self, line: int | None, text: str) -> None:
        with at(line=line):
            if _TIGHTEST.search(text):
                self._tightest(text)
            elif _NONE.fullmatch(text):
                self._listed = []
            elif _CLASS.search(text):
                if box := _CHECKBOX.fullmatch(text):
                    text = f"{box[2]}: {yes_or_no(box[1] in _TICKS)}"
                for statement in _NEXT_ANSWER.split(text)[:: _NEXT_ANSWER.groups + 1]:
                    self._verdicts(line, statement)
            elif self._last and self._justify:
                self._reason(self._last, text, line)
            elif re.search(r"\w", text):
                self._unread.append((line, text))

    def _tightest(self, text: str) -> None:
        names = [found.lastgroup for found in _CLASS.finditer(text) if found.lastgroup != "ll1"]
        if re.search(r"\bnone\b", text, re.I) or (names == ["clr"] and _DENIAL.search(text)):
            names = [NOT_LR1]
        if len(names) != 1 or self._answer.tightest not in (None, names[0]):
            choices = ", ".join(LABELS[name] for name in (*METHODS, NOT_LR1))
            raise InputError(f"Give one tightest class, out of {choices}.")
        self._answer.tightest, self._last = names[0], None

    def _verdicts(self, line: int | None, text: str) -> None:
        """`SLR: no, LALR: yes`, or `LALR(1) but not SLR(1), because ...`, or a bare list."""
        if _LIST_FILLER.fullmatch(_CLASS.sub("", text)):
            named = [found.lastgroup or "" for found in _CLASS.finditer(text)]
            self._listed = [*(self._listed or ()), *named]
            return
        said, colon, rest = text.partition(":")
        if colon and truth_of(said) is not None and _LIST_FILLER.fullmatch(_CLASS.sub("", rest)):
            for each in _CLASS.finditer(rest):
                self._say(each.lastgroup or "", bool(truth_of(said)))
            return
        denied, denials = False, 0
        while found := _CLASS.search(text):
            name, before, text = found.lastgroup or "", text[: found.start()], text[found.end() :]
            verdict = _VERDICT.match(text)
            truth = truth_of(verdict[1]) if verdict else None
            stated = truth is not None and not re.match(r"\s+no (?:es|[A-Z])|\s+y\s+\w", text)
            if verdict and truth is not None and stated:
                text = text[verdict.end() :]
            elif not text.strip(" :=?|") and text.strip():
                return  # A question that was left open.
            elif re.match(r"\s*[:=?|]", text) and not before.strip(" |"):
                raise InputError(f"“{excerpt(text)}” is not an answer. Write yes or no.")
            else:
                clause = _CONTRAST.split(before)
                truth = not _DENIAL.search(clause[-1])
                if truth and denied and len(clause) == 1:
                    truth = not _denial_reaches(name, before + found[0] + text, denials)
                denials += bool(_DENIAL.search(clause[-1]))
            denied = not truth and not stated
            self._say(name, bool(truth))
            following = _CLASS.search(text)
            between = text[: following.start()] if following else text
            if _REASON.search(between) or (between.strip() and not following):
                if not re.fullmatch(r"\W*(?:grammar|either|too)\W*", text, re.I):
                    self._reason(name, text, line)
                return

    def _imply(self) -> None:
        """Fills in the classes that follow from those that were given."""
        answer, implied = self._answer, dict[str, bool]()
        tightest = answer.tightest
        if self._listed is not None:
            for name in self._listed:
                self._say(name, True)
            tightest = tightest or next((m for m in METHODS if answer.verdicts.get(m)), NOT_LR1)
            implied["ll1"] = False
        for name in METHODS:
            weaker = METHODS[: METHODS.index(name)]
            inside = any(answer.verdicts.get(other) for other in weaker)
            outside = any(answer.verdicts.get(other) is False for other in wider_classes(name))
            if inside != outside:
                implied[name] = inside
            elif tightest:
                implied[name] = tightest in (*weaker, name)
        if new := {name: implied[name] for name in implied if name not in answer.verdicts}:
            read = ", ".join(f"{LABELS[name]} {yes_or_no(truth)}" for name, truth in new.items())
            self._lexicon.warn(f"The rest of your answer was taken to imply: {read}.")
            answer.verdicts |= new

    def answer(self) -> ClassesAnswer:
        self._imply()
        for line, text in self._unread:
            if not self._answer.verdicts:
                with at(line=line):
                    raise InputError(
                        f"“{excerpt(text)}” names no class. Write one a line, as SLR(1): yes"
                    )
            self._lexicon.warn(f"“{excerpt(text)}” names no class, and is not marked.")
        for name, (line, text) in self._reasons.items():
            if self._justify and not self._answer.verdicts.get(name):
                with at(line=line, row=LABELS[name], column=CONFLICT):
                    self._answer.conflicts[name] = read_justification(text, self._lexicon)
            else:
                self._lexicon.warn(f"The remark on {LABELS[name]} is not marked.")
        return self._answer


def _json_rows(data: dict[str, Any] | list[Any], grammar: Grammar) -> Iterator[list[str]]:
    def text(value: Any) -> str:
        if isinstance(value, dict | list):
            raise InputError('Give each class as true or false, as in {"slr": true}.')
        said = yes_or_no(value) if isinstance(value, bool) else "" if value is None else str(value)
        return plain(said, Lexicon(grammar, []).keep)

    if isinstance(data, list):
        yield [", ".join(map(text, data))]
        return
    for key, value in data.items():
        if key == "conflicts" and isinstance(value, dict):
            yield from ([name, "", text(claim)] for name, claim in value.items())
        elif key not in ENVELOPE:
            yield [key, text(value)]


def _rows(
    source: Source, grammar: Grammar, warnings: list[str]
) -> list[tuple[int | None, list[str]]]:
    """Cells where the answer is a table of classes, and otherwise whole lines."""
    data = read_json(source)
    if data is not None and form_section(source) is None:
        return [(None, row) for row in _json_rows(data, grammar)]
    noted: list[str] = []
    grids = read_grids(source, grammar, noted)
    rows = [pair for grid in grids for pair in zip(grid.lines, grid.rows, strict=True)]
    if len(rows) > 1 and sum(map(bool, map(_class_in, rows[0][1]))) > 1:
        columns = zip(*(row for _, row in rows), strict=False)
        rows = [(None, list(column)) for column in columns]
    tabled = [row for _, row in rows if len(row) > 1 and _class_in(row[0])]
    is_table = bool(tabled) and not any(_class_in(row[1]) for row in tabled)
    is_file = isinstance(source, bytes) and source.startswith(b"PK")
    if not (is_table or is_file or data is not None):
        return [(n, [text]) for n, text in lines_of(source, grammar, warnings)]
    warnings += noted
    if rows and not _CLASS.search(" ".join(rows[0][1])):
        rows = rows[1:]  # The header.
    if data is None and not is_file and all(line for line, _ in rows):
        seen = {line for line, _ in rows}
        others = [pair for pair in lines_of(source, grammar, []) if pair[0] not in seen]
        rows += [(n, [t]) for n, t in others if _CLASS.search(t) or _TIGHTEST.search(t)]
    return rows


def read_classes(
    source: Source, grammar: Grammar, warnings: list[str], justify: bool
) -> ClassesAnswer:
    """With `justify`, what follows a no is read as the conflict behind it."""
    reader = _Reader(grammar, warnings, justify)
    for line, cells in _rows(source, grammar, warnings):
        with at(line=line):
            check_length(" ".join(cells))
        if len(cells) > 1 and (name := _class_in(cells[0])):
            reader.row(name, cells[1:], line)
        else:
            reader.line(line, " ".join(cells).strip())
    return reader.answer()


def write_classes(
    classes: dict[str, Any], conflicts: dict[str, str] | None
) -> tuple[dict[str, Any], Document]:
    """`classes` is a classification as JSON, and `conflicts` justifies each no where asked for."""
    rows = tuple((LABELS[name], yes_or_no(classes[name])) for name in CLASSES)
    tightest = Paragraph(f"Tightest LR class: {LABELS[classes['tightest']]}")
    if conflicts is None:
        return classes, (Table((CORNER, ANSWER), rows), tightest)
    justified = tuple((*row, conflicts.get(n, "")) for n, row in zip(CLASSES, rows, strict=True))
    table = Table((CORNER, ANSWER, CONFLICT), justified)
    return {**classes, "conflicts": conflicts}, (table, tightest)
