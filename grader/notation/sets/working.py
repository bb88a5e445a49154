"""Takes `FIRST(A) = {a} U FIRST(B) = {a, b}` apart, without yet reading any symbol."""

import re
from typing import Literal, NamedTuple

from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import Grammar
from grader.notation.sets.members import QUOTED
from grader.notation.sets.names import REFERENCE, argument_of, column_named

MAX_OPERANDS = 300

_CLOSERS = {"{": "}", "[": "]", "(": ")"}
# In FIRST(A)== and FIRST(A)=>, the second sign is a member.
_EQUALS = r":=|(?:==>?|=>)(?=\s*[{\[])|(?<=\s)(?:==>?|=>)(?=\s)|=|->|:|(?:is|are)(?=\s)"
_SIGN = re.compile(r"∪|⋃|[Uu](?![a-z'])|\+|(?P<minus>[-−–∖\\])")
_ASSIGNMENT = re.compile(rf"\s*(?:{_EQUALS})")
_BETWEEN_STATEMENTS = re.compile(r"[\s,;.]*(?:and\s+)?")
_COMMENT = re.compile(r"\s(?://|/\*|<-|←|--\s)")


class Name(NamedTuple):
    column: str
    argument: str

    def __str__(self) -> str:
        return f"{self.column}({self.argument})"


class Term(NamedTuple):
    sign: Literal["+", "-"]
    operand: Name | str  # Another set, or members as they were written.


Expression = tuple[Term, ...]


class Working(NamedTuple):
    sides: list[Expression]  # What the equals signs part.
    rest: str  # The next statement on the line, or a remark.


def name_of(reference: re.Match[str]) -> Name:
    return Name(column_named(reference["name"]), argument_of(reference))


def after_equals(text: str) -> str | None:
    """What follows the `=` or `:` that opens the text; None if there is none."""
    found = _ASSIGNMENT.match(text)
    return text[found.end() :] if found else None


def next_statement(rest: str) -> str:
    found = _BETWEEN_STATEMENTS.match(rest)
    return rest[found.end() if found else 0 :]


class Scanner:
    """Any bracket or sign may be a terminal too, so each is judged by what stands around it."""

    def __init__(self, grammar: Grammar) -> None:
        self._terminals = frozenset(grammar.terminals)

    def working(self, text: str) -> Working:
        sides: list[list[Term]] = [[]]
        sign: Literal["+", "-"] = "+"
        for _ in range(MAX_OPERANDS):
            operand, text = self._operand(text.strip(), alone=bool(sides[-1]))
            sides[-1].append(Term(sign, operand))
            text = text.strip()
            if isinstance(operand, Name) or len(sides[-1]) > 1:
                text = text.lstrip(") ")  # Unions and differences are taken from left to right.
            if text.startswith("=") and (after_equals(text) or "").strip():
                sides.append([])
                sign, text = "+", after_equals(text) or ""
            elif (found := _SIGN.match(text)) and self._continues(text[found.end() :], found):
                sign, text = "-" if found["minus"] else "+", text[found.end() :]
            else:
                return Working([tuple(side) for side in sides], text)
        raise LimitError(f"The working of one set names more than {MAX_OPERANDS} others.")

    def _continues(self, text: str, sign: re.Match[str]) -> bool:
        """Whether an operand follows the sign, and not a remark."""
        text = text.strip()
        if text.startswith(("{", "[", "(")) or REFERENCE.match(text):
            return True
        word = re.match(r"([^\s)]+)\)?\s*($|=|[∪⋃Uu+]\s)", text)
        return word is not None and (not sign["minus"] or len(word[1]) == 1 or "eps" in word[1])

    def _operand(self, text: str, alone: bool) -> tuple[Name | str, str]:
        """After a sign, one member may stand `alone` without brackets, as in FIRST(A) - ε."""
        if reference := REFERENCE.match(text.lstrip("( ")):
            return name_of(reference), reference.string[reference.end() :]
        if text.startswith("({") and "{" not in self._terminals:
            text = text[1:]
        if found := self.bracketed(text):
            return found
        word = re.match(r"([^\s)]+)\)?(?=\s[=∪⋃Uu+]\s)", text) if alone else None
        return (word[1], text[word.end() :]) if word else self._bare(text)

    def bracketed(self, text: str) -> tuple[str, str] | None:
        """The members inside the bracket that opens the text, and what follows its partner."""
        opener = text[:1]
        if opener not in _CLOSERS:
            return None
        if opener == "(" and self._terminals & {"(", ")"}:
            # Brackets touch the members that they enclose: ((, id) but not (, id, ).
            body, rest = self._bare(text)
            return (body[1:-1], rest) if re.fullmatch(r"\([^\s,](?:.*[^\s,])?\)", body) else None
        closer = _CLOSERS[opener]
        marks = re.finditer(rf"{QUOTED}|{re.escape(closer)}", text)
        ends = [mark.start() for mark in marks if mark[0] == closer]
        # A comma straight after the bracket parts it from the next member, or else is one itself.
        parted = r".\s*,(?!\s*[,}\]])" if "," in self._terminals else r".\s*,"
        if opener in self._terminals and (not ends or re.match(parted, text)):
            return None
        if not ends:
            raise InputError(f"The set {text[:40]} has no closing {closer}. Add it.")
        end = ends[0]
        if any(closer in terminal for terminal in self._terminals):
            end = next((at for at in ends if self._ends_set(text[at + 1 :])), ends[-1])
        rest = text[end + 1 :]
        if opener in self._terminals and re.match(r",\s*\S", rest) and not self._ends_set(rest):
            return None  # Both brackets are members of a set that has none around it.
        if opener == "(" and text[1:end] in ("e", "E"):
            return None  # A spelling of ε.
        return text[1:end], rest

    def _ends_set(self, rest: str) -> bool:
        return bool(
            REFERENCE.match(next_statement(rest))
            or re.match(r"\s*[=∪⋃Uu+-]\s*[{\[]|\s{2,}[{\[]", rest)
            or REFERENCE.match(rest.lstrip(" =∪⋃Uu+-"))
        )

    def _bare(self, text: str) -> tuple[str, str]:
        """Members without brackets run up to the next set, or to a remark."""
        stops = [REFERENCE.search(text)]
        if "{" not in self._terminals:
            stops.append(re.search(r"\{", text))
        if "=" not in "".join(self._terminals):
            stops.append(re.search(r"(?<=.)=", text))
        comment = _COMMENT.search(text)
        if comment and comment[0].strip() not in self._terminals:
            stops.append(comment)
        end = min((stop.start() for stop in stops if stop), default=len(text))
        sign = re.search(r"(?<=[^\s,])(?:\s[Uu+=-]|\s?[∪⋃])\s*\(?$", text[:end])
        # A terminal that is spelled like a sign may also be the last member before the next set.
        if sign and end < len(text) and not self._is_member(sign[0].strip(), text[end:]):
            end = sign.start()
        body = text[:end].strip()
        if body.endswith((".", ";")) and body[-1] not in self._terminals:
            body = body[:-1]
        return body, text[end:]

    def _is_member(self, sign: str, rest: str) -> bool:
        reference = REFERENCE.match(rest)
        return (
            sign in self._terminals
            and reference is not None
            and after_equals(rest[reference.end() :]) is not None
        )
