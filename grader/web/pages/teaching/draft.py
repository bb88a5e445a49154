"""An assignment as the builder's form holds it: all text, so that it may be wrong or half done.

A question's fields begin with its key, as in `q2.weight`, and a part's with its kind too, as in
`q2.lr-trace.input`. The fields `questions` and `q2.parts` list the keys and kinds in order, so
nothing is renamed when one is moved or removed.
"""

import re
from collections.abc import Mapping
from datetime import datetime
from itertools import count
from typing import Any, Self

from grader.engine.errors import InputError
from grader.generator import LIMITS
from grader.kinds import KIND_NAMES, get_kind
from grader.kinds.options import CONVENTIONS, FOLLOW_THROUGH, Option
from grader.service.specs import AssignmentSpec, QuestionSpec
from grader.service.variants import in_question
from grader.web.pages.teaching.option_fields import read_options
from grader.web.pages.teaching.wording import local_time, plain_number, share_of

MAX_QUESTIONS = 50
_SETTINGS = [name for name in AssignmentSpec.model_fields if name != "questions"]
_BLANK = {"scoring": "best", "feedback": "hints", "points": "100"}
_NEW_QUESTION = {"source": "generate", "target": "slr", "weight": "1", "parts": ""}


def part_options(kind: str) -> tuple[Option, ...]:
    return (*get_kind(kind).options, FOLLOW_THROUGH)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return local_time(value)
    if isinstance(value, float):
        return plain_number(value)
    return "" if value is None else str(value)


def _question_fields(question: QuestionSpec) -> dict[str, Any]:
    values = question.model_dump(exclude={"generate", "parts"})
    sources = ("generate", "classic", "grammar")
    values["source"] = next(name for name in sources if getattr(question, name) is not None)
    for name, limit in (question.generate or {}).items():
        values["target" if name == "class" else name] = limit
    values["parts"] = " ".join(part.kind for part in question.parts)
    shared = {option.name for option in CONVENTIONS}
    for part in question.parts:
        values[f"{part.kind}.weight"] = part.weight
        for name, value in part.options.items():
            values[name if name in shared else f"{part.kind}.{name}"] = value
    return values


def _moved_up(items: list[str], item: str) -> list[str]:
    rest = [other for other in items if other != item]
    if item in items:
        rest.insert(max(items.index(item) - 1, 0), item)
    return rest


class Draft:
    def __init__(self, values: Mapping[str, str]) -> None:
        self.values = {name: text.replace("\r\n", "\n") for name, text in values.items()}

    @classmethod
    def blank(cls, time_zone: str) -> Self:
        draft = cls({**_BLANK, "time_zone": time_zone})
        draft.apply("add-question")
        return draft

    @classmethod
    def of(cls, spec: AssignmentSpec, time_zone: str) -> Self:
        values = {name: getattr(spec, name) for name in _SETTINGS}
        values["time_zone"] = spec.time_zone or time_zone
        if spec.late_penalty is not None:
            values["late_penalty"] = spec.late_penalty * 100
        keys = [f"q{number}" for number in range(len(spec.questions))]
        values["questions"] = " ".join(keys)
        for key, question in zip(keys, spec.questions, strict=True):
            values |= {f"{key}.{name}": v for name, v in _question_fields(question).items()}
        return cls({name: _text(value) for name, value in values.items()})

    def __getitem__(self, name: str) -> str:
        return self.values.get(name, "")

    def question_keys(self) -> list[str]:
        keys = dict.fromkeys(re.findall(r"q[0-9]{1,4}", self["questions"]))
        return list(keys)[:MAX_QUESTIONS]

    def kinds(self, key: str) -> list[str]:
        return [kind for kind in dict.fromkeys(self[f"{key}.parts"].split()) if kind in KIND_NAMES]

    def next_key(self) -> str:
        return next(key for n in count() if (key := f"q{n}") not in self.question_keys())

    def apply(self, command: str) -> None:
        """Does what a button says: `add-question`, `remove q2`, `up q2 lr-trace`, `add-part q2`."""
        verb, key, kind, *_ = [*command.split(), "", "", ""]
        listing = f"{key}.parts" if kind or verb == "add-part" else "questions"
        items = self.question_keys() if listing == "questions" else self.kinds(key)
        if verb == "add-question":
            key = self.next_key()
            self.values |= {f"{key}.{name}": text for name, text in _NEW_QUESTION.items()}
            items.append(key)
        elif verb == "add-part":
            if not self[f"{key}.new_part"]:
                raise InputError("Choose what the part asks for, then add it.")
            items.append(self[f"{key}.new_part"])
        elif verb == "remove":
            items = [item for item in items if item != (kind or key)]
        elif verb == "up":
            items = _moved_up(items, kind or key)
        self.values[listing] = " ".join(items)

    def adopt_chosen_parts(self) -> None:
        """A part that was chosen from the list is meant, even if Add was not pressed."""
        for key in self.question_keys():
            if self[f"{key}.new_part"]:
                self.apply(f"add-part {key}")

    def _heading(self, key: str) -> dict[str, Any]:
        return {"title": self[f"{key}.title"], "weight": self[f"{key}.weight"].strip() or 1}

    def _question(self, key: str) -> dict[str, Any]:
        parts: list[dict[str, Any]] = [
            {
                "kind": kind,
                "weight": self[f"{key}.{kind}.weight"].strip() or 1,
                "options": read_options(part_options(kind), self.values, f"{key}.{kind}."),
            }
            for kind in self.kinds(key)
        ]
        if not parts:
            raise InputError("It asks nothing yet. Add a part.")
        parts[0]["options"] |= read_options(CONVENTIONS, self.values, f"{key}.")
        source = self[f"{key}.source"]
        if source in ("classic", "grammar"):
            return {**self._heading(key), source: self[f"{key}.{source}"], "parts": parts}
        limits = read_options(LIMITS.values(), self.values, f"{key}.")
        request = {"target": self[f"{key}.target"], **limits}
        return {**self._heading(key), "generate": request, "parts": parts}

    def spec(self, fixed: list[QuestionSpec] | None = None) -> AssignmentSpec:
        """With `fixed` questions, only their titles and weights are read from the form."""
        data: dict[str, Any] = {name: self[name] for name in _SETTINGS if self[name].strip()}
        if "title" not in data:
            raise InputError("Give the assignment a title.")
        if "late_penalty" in data:
            data["late_penalty"] = share_of(data["late_penalty"], "The late penalty")
        data["questions"] = [
            question.model_dump() | self._heading(f"q{position}")
            for position, question in enumerate(fixed or ())
        ]
        for position, key in enumerate([] if fixed else self.question_keys()):
            with in_question(position):
                data["questions"].append(self._question(key))
        if not data["questions"]:
            raise InputError("Add a question.")
        return AssignmentSpec.checked(data)
