"""Reads a derivation: a chain or one form a line, with any arrow, numbers and remarks.

Digits, brackets and stars may be a remark or the grammar's own symbols. So each stretch between
arrows is read in every way, and the way that follows from the previous form is preferred.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from grader.engine.chart import MAX_DERIVATION
from grader.engine.derivations import Symbols, rewrites
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import EPSILON, Grammar
from grader.notation.answers import Source
from grader.notation.derivations.answers import Derivation
from grader.notation.derivations.text import (
    STEP,
    Line,
    answer_lines,
    json_object,
    json_text,
    symbol_string,
    titled_rows,
    written,
)
from grader.notation.lexicon import Lexicon, at
from grader.notation.structured import form_section, read_json

MAX_FORM = 300  # Symbols.
ORDER_WORD = r"(?:left|right)[ -]?most|[lr]md?"
_TITLE = re.compile(
    rf"(?i)\s*(?:the |an? )?(?:(?:(?:{ORDER_WORD}) )?derivation|{ORDER_WORD}|answer)\b"
    r"(?: (?:of|for) [^:]*| in reverse)?(?: is)?\s*(?::|$)"
)
_COLUMNS = {
    "form": r"(?:(?:left|right)[ -])?(?:sentential )?forms?|derivation|(?:derived )?string|result",
    "rule": r"(?:rules?|productions?)(?: used| applied| number| no\.?)?|reason|by",
    "step": r"steps?|no\.?|#|n",
}
_NUMBERING = re.compile(
    r"(?i)\s*(?:step ?\d{1,4}[.:)]?|\(\d{1,4}\)|\d{1,4}(?:[.:)]|(?=\s))|[-*+>] )"
)
_DECORATION = re.compile(
    rf"(?i)⟦(?P<label>[^⟧]*)⟧|(?:[_^]?(?:{ORDER_WORD})|[_^](?:[lr*+]|(?P<under>\d{{1,4}}))|ₗₘ|ᵣₘ){{1,2}}"
    rf"|(?:\s?\((?:{ORDER_WORD})\)|[lr*+]|[(\[]?(?P<number>\d{{1,4}})[)\]]?)(?=\s)"
)
_CITING = (
    r"(?:(?:by|using|use|via|with|apply(?:ing)?|rule|production|prod\.?|regla|regra):? ?){1,3}"
)
_NUMBER = r"[#rp]?\d{1,4}"
_RULE_REMARK = re.compile(
    rf"(?i)(?:[(\[{{] ?(?:{_CITING})?(?:{_NUMBER}[:.,)]? )?[^\s()\[\]{{}}]{{1,100}} ?->.*[)\]}}]"
    rf"|(?<!\w)[(\[]?{_CITING}(?:{_NUMBER}\b|\S{{1,100}} ?->).*)$"
)
_REMARKS = (
    re.compile(rf"(?i)(?:[(\[{{] ?{_NUMBER} ?[)\]}}]|(?<=\s){_NUMBER})$"),
    re.compile(r"(?<=\s)(?://|--|[#%;←]|<-).*$"),
    re.compile(r"(?<=\s)[(\[][^()\[\]]*[^\W\d]{4}[^()\[\]]*[)\]]$"),
    re.compile(r"[.,;✓∎]$"),
)
_BARE_RULE = re.compile(r"(?<=\s)(?:\(?\d{1,4}[.:)] )?[^\s]{1,100}? ?->.*$")
_ADVICE = "Write the whole sentential form that each step gives, as in S => a S => a b."
_BACKWARDS = re.compile("<=+|⇐|⟸")


class _Reading(NamedTuple):
    form: Symbols | None  # None where there is only a number or a remark.
    remark: str
    warnings: list[str]


def arrows(lexicon: Lexicon, lines: Sequence[Line]) -> re.Pattern[str]:
    """What parts the forms. Where `=>` is used, `->` belongs to the rules that are cited."""
    symbols = " ".join(lexicon.keep)
    if any("=>" in text for _, text in lines):
        found = [r"^\s*=>" if "=>" in symbols else r"=\(?\d{1,4}\)?=>|=>"]
    else:
        found = [r"^\s*->" if "->" in symbols else "->"]
    if "=" not in symbols:
        found += ["=+>?"] if "<" in symbols else [_BACKWARDS.pattern, "=+>?"]
    return re.compile("|".join([*found, f"[⇐⟸{STEP}]"]))


def _without_remark(text: str) -> Iterator[tuple[str, str]]:
    yield text, ""
    for pattern in (_RULE_REMARK, _BARE_RULE, *_REMARKS):
        if found := pattern.search(text):
            yield text[: found.start()].rstrip(), found[0].strip(".,;✓∎")


def _readings(grammar: Grammar, text: str, opens_line: bool) -> list[_Reading]:
    """The likeliest first. Raises the error of the barest if there is none."""
    starts = [(text, "")]
    is_number = opens_line and _NUMBERING.fullmatch(text.strip())
    if found := (_NUMBERING if opens_line else _DECORATION).match(text):
        cited = next(filter(None, found.groupdict().values()), "")
        starts.append((text[found.end() :], re.sub(rf"(?i)\b(?:{ORDER_WORD})\b|^\W+$", "", cited)))
    readings, failure = [], None
    for rest, cited in starts:
        for body, remark in _without_remark(f" {rest.strip()}"):
            lexicon = Lexicon(grammar, [])
            try:
                form = symbol_string(lexicon, body) if body.strip() else None
            except InputError as error:
                failure = error
            else:
                remark = "" if is_number else remark or cited.strip()
                readings.append(_Reading(form, remark, lexicon.warnings))
    if failure and not readings:
        raise failure
    return readings


class _Reader:
    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon, self.grammar = lexicon, lexicon.grammar
        self.start: Symbols = (self.grammar.start,)
        self.forms: list[Symbols] = []
        self.had_epsilon = False

    def _fits(self, form: Symbols | None, before_arrow: bool) -> bool:
        last = self.forms[-1] if self.forms else self.start
        if form is None or form in (last, self.start):
            return before_arrow or not self.forms
        return bool(rewrites(self.grammar, last, form))

    def take(self, text: str, opens_line: bool, before_arrow: bool, remark: str) -> None:
        readings = _readings(self.grammar, text, opens_line)
        restates = opens_line and before_arrow
        form, cited, warnings = next(
            (r for r in readings if self._fits(r.form, restates)), readings[0]
        )
        self.lexicon.warnings += warnings
        is_over = len(self.forms) > 1 and not any(map(self.grammar.is_nonterminal, self.forms[-1]))
        if is_over and form == self.start:
            raise InputError("A second derivation begins here. Give one.")
        # A line may open by repeating where it starts from, and an ε may be tidied away.
        repeated = self.forms and (
            (restates and form == self.start)
            or (form == self.forms[-1] and (restates or self.had_epsilon))
        )
        if form is not None and not repeated:
            if len(form) > MAX_FORM or len(self.forms) > MAX_DERIVATION + 1:
                raise LimitError(
                    f"A derivation may have {MAX_DERIVATION} steps, of {MAX_FORM} symbols each."
                )
            self.forms.append(form)
        if form is not None:
            self.had_epsilon = EPSILON in text
        if remark := remark or cited:
            self._check(remark)

    def _check(self, remark: str) -> None:
        """A rule cited beside a form may be the one that led to it or the one to come."""
        *_, before, after = [self.start, self.start, *self.forms]
        used = [step.production for step in rewrites(self.grammar, before, after)]
        number = re.search(r"\d{1,4}", remark)
        tight = "".join(remark.split())
        if not any(
            "".join(str(rule).split()) in tight or (number and int(number[0]) == rule.number)
            for rule in used
        ):
            self.lexicon.warn(
                "Only the forms are marked. Some remark beside them does not name the rule that "
                "its step used."
            )


def _are_productions(lexicon: Lexicon, lines: Sequence[Line]) -> bool:
    """Whether the lines are the rules to apply, and cannot be the forms that those give."""
    quiet = Lexicon(lexicon.grammar, [])
    with suppress(InputError):
        rules = [quiet.numbered(*quiet.production(text)) for _, text in lines]
        starts = [(lexicon.grammar.start,), *(rule.right for rule in rules)]
        return all(rule.number > 0 for rule in rules) and any(
            (rule.left,) not in (starts[0], before)
            for rule, before in zip(rules, starts, strict=False)
        )
    return False


def read_forms(lexicon: Lexicon, lines: Sequence[Line]) -> Derivation:
    lines = [(n, text[m.end() :] if (m := _TITLE.match(text)) else text) for n, text in lines]
    lines = [line for line in lines if line[1].strip()]
    if len(lines) > 1 and _are_productions(lexicon, lines):
        raise InputError(f"These lines are the grammar's rules. {_ADVICE}")
    reader, arrow = _Reader(lexicon), arrows(lexicon, lines)
    for number, text in lines:
        # A cited rule has an arrow of its own, which must not part the line.
        cited = _RULE_REMARK.search(text) if "=>" not in text else None
        parts = arrow.split(text[: cited.start()] if cited else text)
        with at(line=number):
            for index, part in enumerate(parts):
                is_last = index + 1 == len(parts)
                reader.take(part, index == 0, not is_last, cited[0] if cited and is_last else "")
    forms, grammar = reader.forms, lexicon.grammar
    if lines and not forms:
        raise InputError(f"There is no sentential form here. {_ADVICE}")
    if (
        len(forms) > 1
        and forms[-1] == reader.start
        and not any(map(grammar.is_nonterminal, forms[0]))
    ):
        lexicon.warn("The derivation was read backwards, from its last form to its first.")
        forms.reverse()
    for opening in ((grammar.augmented_start,), reader.start):
        forms = forms[1:] if forms[:1] == [opening] else forms
    return tuple(forms)


def read_derivation(source: Source, grammar: Grammar, warnings: list[str]) -> Derivation:
    lexicon = Lexicon(grammar, warnings)
    if form_section(source) is None:
        if (data := read_json(source)) is not None:
            listed = data if isinstance(data, list) else json_object(data, "forms")["forms"]
            source = f"{STEP} " + json_text(listed, "forms").replace("\n", f"\n{STEP} ")
        elif (rows := titled_rows(source, lexicon, _COLUMNS)) is not None:
            if rows and "form" not in rows[0][1]:
                raise InputError("The table has no column of forms. Head it Sentential form.")
            cells = ((line, row["form"], row.get("rule")) for line, row in rows)
            return read_forms(
                lexicon, [(n, f"{f} by {r}" if r and _is_cited(r) else f) for n, f, r in cells]
            )
    return read_forms(lexicon, answer_lines(source, lexicon))


def _is_cited(rule: str) -> bool:
    return _RULE_REMARK.fullmatch(f"by {rule}") is not None


def derivation_lines(forms: Sequence[Symbols]) -> tuple[str, ...]:
    """The start symbol, and then one step a line."""
    return (written(forms[0]), *(f"  => {written(form)}" for form in forms[1:]))
