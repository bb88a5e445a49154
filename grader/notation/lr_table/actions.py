"""What the text of one cell of an LR table means."""

import re
from collections.abc import Collection
from functools import partial
from typing import Literal, NamedTuple

from grader.engine.errors import InputError, LimitError
from grader.notation.cell_entries import EMPTY_MARKS, cell_budget, entries_of
from grader.notation.lexicon import Lexicon, excerpt
from grader.notation.markup import any_of
from grader.notation.state_names import state_name

_SHIFT = (
    *("s", "sh", "shift", "d", "desplazar", "desplaza", "desp", "deslocar", "desloca", "décaler"),
    *("c", "carrega", "empilha", "empilhar", "schiebe", "push", "移进", "移入"),
    *("g", "goto", "go to", "go", "ir a", "shift and go to", "shift, and go to", "shift to"),
)
_REDUCE = (
    *("r", "re", "red", "reduce", "reducir", "reduzir", "reduz", "réduire", "reduziere"),
    *("归约", "规约"),
)
_ACCEPT = (
    *("acc", "accept", "accepted", "acpt", "ac", "a", "ok", "acepta", "aceptar", "acep", "acp"),
    *("aceita", "aceitar", "accepter", "accetta", "akzeptieren", "akz", "接受", "✓", "✔"),
)

_MOVE = re.compile(rf"(?:{any_of(_SHIFT)})[ _:-]{{0,2}}(.+)", re.IGNORECASE)
_REDUCTION = re.compile(
    rf"(?:{any_of(_REDUCE)})(?: (?:by|using|with|por|con))?(?: rule| production)?[ _:]{{0,2}}(.+)",
    re.IGNORECASE,
)
_RULE_NUMBER = re.compile(r"[({\[#]? ?([0-9]{1,9}) ?[)}\]]?(?::? ?(\D.*))?")
_BRACKETED = re.compile(r"\((.+)\)|\[(.+)\]|\{(.+)\}")
_ERROR_ROUTINE = re.compile(r"(?:e|err|error) ?[0-9]{1,3}", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"(?:[srd][0-9]+|acc){2,}", re.IGNORECASE)
_JOINER = re.compile(r"[-,&/+_]")
_LONGEST_ENTRY = 5_000


class Written(NamedTuple):
    """An action before its column and the table's habits are known.

    A `bare` one is a number with no letter. A `reduce` has the writer's number for the rule, and a
    `production` the grammar's, which is -1 if the grammar lacks it.
    """

    kind: Literal["move", "bare", "reduce", "production", "accept"]
    state: str = ""
    number: int = 0


class ActionReader:
    """Knows the names of the rows, which tell the merged state `3,6` from two states."""

    def __init__(self, lexicon: Lexicon, states: Collection[str], named_with_e: bool) -> None:
        self.lexicon, self.states = lexicon, states
        self._named_with_e = named_with_e  # Then e3 is a state, and not an error routine.
        self._loosely: dict[str, list[str]] = {}
        for state in states:
            self._loosely.setdefault(_JOINER.sub("", state).lower(), []).append(state)
        self._lettered = any(state[0].isalpha() for state in states)
        self._budget = cell_budget()

    def usual(self, text: str) -> Written | None:
        """A quick reading of the spellings that fill nearly every table."""
        if text in self.states:
            return Written("bare", text)
        if text[:1] in "sS" and text[1:].isdigit() and text[1:] in self.states:
            return Written("move", text[1:])
        if text[:1] in "rR" and text[1:].isdecimal() and len(text) < 9:
            return Written("reduce", "", int(text[1:]))
        return None

    def cell(self, text: str) -> list[Written]:
        quick = [self.usual(part) for part in text.split("/")]
        if text not in self.states and all(part and part.kind != "bare" for part in quick):
            return [part for part in quick if part]
        text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
        if text not in self.states and text.lower() in EMPTY_MARKS | {""}:
            return []
        if _RUN_TOGETHER.fullmatch(text):
            text = re.sub(r"(?i)(?<=.)(?=[srd][0-9]|acc)", " ", text)
        inside = _unbracketed(text)
        for foreign in (False, True):
            for form in dict.fromkeys((text, inside, text.rstrip(".,;/*!"))):
                found = entries_of(form, partial(self._action, foreign=foreign), self._budget)
                if found is not None:
                    return found
        if "->" in text:
            # An unknown symbol has a better message of its own.
            reduction = _REDUCTION.fullmatch(text)
            bare = self.lexicon.find(text.partition("->")[0]) or not reduction
            self.lexicon.production(text if bare or not reduction else _unbracketed(reduction[1]))
        raise InputError(
            f"{excerpt(text)} is not an action. Write s4 to shift, r2 to reduce, acc to accept, "
            "a bare 4 for a goto, and s4/r2 for a conflict."
        )

    def _state(self, text: str) -> str | None:
        name = state_name(text)
        if name is None or name in self.states:
            return name
        if name[0].isalpha() and not self._lettered:
            return None
        alike = self._loosely.get(_JOINER.sub("", name).lower(), ())
        if len(alike) == 1:
            self.lexicon.warn(f"The state {name} was read as {alike[0]}.")
            return alike[0]
        parts = re.split("[,&/]", name)
        return None if len(parts) > 1 and all(part in self.states for part in parts) else name

    def _action(self, text: str, foreign: bool) -> list[Written] | None:
        if len(text) > _LONGEST_ENTRY:
            return None
        if text.lower() in _ACCEPT and text not in self.states:
            return [Written("accept")]
        if text in self.states or text.isdecimal():
            return [Written("bare", state)] if (state := self._state(text)) else None
        if "->" in text and (production := self._production(text, foreign)):
            return [production]
        if (match := _REDUCTION.fullmatch(text)) and (found := self._reduction(match[1], foreign)):
            return [found]
        if (match := _MOVE.fullmatch(text)) and (state := self._state(match[1])):
            return [Written("move", state)]
        if _ERROR_ROUTINE.fullmatch(text) and not self._named_with_e:
            self.lexicon.warn(f"{text} was read as an error entry, which is an empty cell.")
            return []
        if state := self._state(text):
            return [Written("bare" if text[0].isdigit() else "move", state)]
        return None

    def _reduction(self, text: str, foreign: bool) -> Written | None:
        numbered = _RULE_NUMBER.fullmatch(text)
        if numbered and not numbered[2]:
            return Written("reduce", number=int(numbered[1]))
        if numbered and self.lexicon.find(_unbracketed(numbered[2])):
            return Written("reduce", number=int(numbered[1])) if numbered[2][0] == "(" else None
        # Where both are given, the production says more than its number.
        text = numbered[2] if numbered else text
        return self._production(_unbracketed(text), foreign)

    def _production(self, text: str, foreign: bool) -> Written | None:
        if "\n" in text or ("->" not in self.lexicon.keep and text.count("->") > 1):
            return None
        quiet = Lexicon(self.lexicon.grammar, [])
        try:
            number = quiet.numbered(*quiet.production(text)).number
        except LimitError:
            raise
        except InputError:
            return None
        if number < 0 and not foreign:
            return None
        for warning in quiet.warnings:
            self.lexicon.warn(warning)
        return Written("production", number=number)


def _unbracketed(text: str) -> str:
    match = _BRACKETED.fullmatch(text)
    return next(filter(None, match.groups())).strip() if match else text
