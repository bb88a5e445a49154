"""Sets that are written line by line, each with its name or under a heading."""

import re
from collections.abc import Iterable, Iterator

from grader.engine.errors import InputError
from grader.notation.lexicon import at
from grader.notation.sets.names import (
    NULLABLE,
    REFERENCE,
    RELATIONS,
    columns_mentioned,
    columns_titled,
    truth_of,
    yes_or_no,
)
from grader.notation.sets.statements import MAX_LINE_LENGTH, Statements
from grader.notation.sets.working import Name, after_equals, name_of, next_statement

Line = tuple[int | None, str]

_LEAD_IN = re.compile(r"(?:[-*•·>∴]|=>|\(?\w{1,3}[.)]|[^\W\d]+[,:]?\s|\s)*")
_LABELLED = re.compile(r"(?:[-*•]\s+|\d+[.)]\s+)?(<[^<>]+>|[^\s=:{\[]+?)(?=\s|[=:{\[]|->)(.*)")
_PASS = re.compile(
    r"(?:(?:pass|iteration|round) \d+|\w+ (?:pass|iteration|round)|final.{0,9})\W*", re.I
)
_CONTINUATION = re.compile(r"=(?![=>])|[∪⋃]|[Uu]\s*\{|\{")


def _unwrapped(lines: Iterable[Line], braces_nest: bool) -> Iterator[Line]:
    """Joins the lines of a set or of its working."""
    number, parts, depth = None, list[str](), 0
    for line, raw in lines:
        text = raw.strip()
        is_open = braces_nest and depth > 0 and not REFERENCE.match(text)
        if parts and not is_open and not _CONTINUATION.match(text):
            yield number, " ".join(parts)
            parts, depth = [], 0
        number = number if parts else line
        parts.append(text)
        depth += text.count("{") - text.count("}")
    if parts:
        yield number, " ".join(parts)


class _Reader:
    def __init__(self, statements: Statements) -> None:
        self._statements, self._grammar = statements, statements.grammar
        self._under = list(statements.columns) if len(statements.columns) == 1 else []
        self._headed = False
        self.passed_over: list[Line] = []

    def read(self, line: int | None, text: str) -> None:
        if len(text) > MAX_LINE_LENGTH:
            with at(line=line):
                raise InputError(f"The line has more than {MAX_LINE_LENGTH:,} characters.")
        reference = REFERENCE.search(text)
        titled = columns_titled(text)
        if titled and not (reference and "=" in text):
            self._under, self._headed = titled, True
        elif _PASS.fullmatch(text):
            self._statements.begin_pass()
        elif reference and re.fullmatch(f"[^=:]*[{RELATIONS}][^=:]*", text):
            self.passed_over.append((line, text))
        elif reference and _LEAD_IN.fullmatch(text[: reference.start()][:80]):
            self._named(line, text[reference.start() :])
        elif not self._nullables(line, text) and not self._labelled(line, text):
            self._prose(line, text)

    def _named(self, line: int | None, text: str) -> None:
        while reference := REFERENCE.match(text):
            name, rest = name_of(reference), text[reference.end() :]
            body = after_equals(rest)
            if body is None and re.match(r",|\sand\s", rest) and "=" in rest:
                body = next_statement(rest)  # FIRST(A), FIRST(B) = {a} is a chain.
            if body is None and not re.match(r"\s*[{\[]|\t|\s\s", rest):
                with at(line=line):
                    raise InputError(f"No = follows {name}. Write {name} = {{...}}.")
            rest = self._statements.add(name, rest if body is None else body, line)
            text = next_statement(rest)
        with at(line=line):
            self._statements.remark(rest)

    def _nullables(self, line: int | None, text: str) -> bool:
        """`Nullable = {A, B}` says no of all the others."""
        parts = re.split(r"[=:]", text, maxsplit=1)
        if len(parts) < 2 or columns_titled(parts[0]) != [NULLABLE]:
            return False
        words = [w for w in re.findall(r"[^\s,{}\[\]]+", parts[1]) if w not in ("∅", "none", "-")]
        with at(line=line):
            named = [self._statements.lexicon.symbol(word) for word in words]
        for row in dict.fromkeys((*self._grammar.nonterminals, *named)):
            self._statements.add_members(Name(NULLABLE, row), yes_or_no(row in named), line)
        return True

    def _labelled(self, line: int | None, text: str) -> bool:
        """`A: {a, b}` under a heading, or `A {a} {b}` under a heading that names two columns."""
        found = _LABELLED.fullmatch(text)
        if not found:
            return False
        label, rest = found[1], found[2].strip()
        body = after_equals(rest)
        braces = (rest if body is None else body).strip().startswith("{")
        known = label in self._grammar.alternatives or label[1:-1] in self._grammar.alternatives
        if not known and columns_titled(label):
            return False
        if not (braces or known) or (rest.startswith("->") and self._is_rule(text)):
            return False
        caption = re.match(r"\W*(\w+)\s*[=:]", body or rest)
        if caption and len(columns_titled(caption[1])) == 1:
            return self._captioned(line, label, body or rest)
        if not self._under:
            with at(line=line):
                raise InputError(
                    f"It is not clear which set of {label} this is. Write "
                    + " or ".join(f"{column}({label}) =" for column in self._statements.columns)
                    + " before it."
                )
        rest = rest if body is None else body
        cells = re.split(r"\s{2,}|\t", rest.strip())
        if len(cells) == len(self._under) > 1 and not braces:
            for column, cell in zip(self._under, cells, strict=True):
                self._statements.add_cell(Name(column, label), cell, line)
            return True
        for column in self._under[:-1]:
            word, _, after = rest.strip().partition(" ")
            with at(line=line):
                enclosed = self._statements.scanner.bracketed(rest.strip())
                if enclosed is None and (column != NULLABLE or truth_of(word) is None):
                    raise InputError("It is not clear where one set ends. Put each in braces.")
            members, rest = enclosed or (word, after)
            self._statements.add_members(Name(column, label), members, line)
            rest = rest.lstrip(" \t,;")
        if rest.strip() or len(self._under) == 1:
            rest = self._statements.add(Name(self._under[-1], label), rest, line)
        with at(line=line):
            self._statements.remark(rest)
        return True

    def _captioned(self, line: int | None, label: str, text: str) -> bool:
        """`A: FIRST = {a}, FOLLOW = {b}`"""

        def named(caption: re.Match[str]) -> str:
            return f"{caption[0]}({label})" if columns_titled(caption[0]) else caption[0]

        text = re.sub(r"\b\w+(?=\s*[=:])", named, text)
        reference = REFERENCE.search(text)
        if reference:
            self._named(line, text[reference.start() :])
        return reference is not None

    def _is_rule(self, text: str) -> bool:
        """Whether the line is the grammar, copied above the answer."""
        braces = "{" in text and "{" not in self._grammar.terminals
        commas = "," in text and "," not in self._grammar.terminals
        return not (self._headed or braces or commas)

    def _prose(self, line: int | None, text: str) -> None:
        reference = REFERENCE.search(text)
        if (reference and "=" in text) or ("{" in text and "->" not in text):
            with at(line=line):
                raise InputError(
                    f"{text[:60]!r} is not a set that can be read. Write it as "
                    f"{self._statements.columns[0]}({self._grammar.start}) = {{...}}."
                )
        if mentioned := columns_mentioned(text):
            self._under = mentioned if len(mentioned) == 1 else []
        if re.search(r"\w", text):
            self.passed_over.append((line, text))


def read_lines(lines: Iterable[Line], statements: Statements) -> None:
    reader = _Reader(statements)
    nest = not {"{", "}"} & set(statements.grammar.terminals)
    for line, text in _unwrapped(lines, nest):
        reader.read(line, text)
    if not reader.passed_over:
        return
    line, text = reader.passed_over[0]
    if not statements:
        example = f"{statements.columns[0]}({statements.grammar.start}) = {{...}}"
        with at(line=line):
            raise InputError(f"{text[:60]!r} is not a set. Write one a line, as {example}.")
    others = len(reader.passed_over) - 1
    more = f" and {others} more {'line' if others == 1 else 'lines'}" if others else ""
    statements.warnings.append(f"No set was found in “{text[:60]}”{more}, so that is not marked.")
