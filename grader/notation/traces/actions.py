"""Reads the action of one line of a trace."""

import re
from contextlib import suppress
from typing import NamedTuple, cast

from grader.engine.errors import InputError
from grader.engine.grammar import END, EPSILON, Production
from grader.engine.parsers.base import ACCEPT, ERROR, Move, MoveKind
from grader.notation.lexicon import Lexicon, excerpt
from grader.notation.state_names import state_name
from grader.notation.traces.lines import TOP_DOWN, Family
from grader.notation.traces.stacks import symbols_in
from grader.notation.traces.words import FILLER, GOTO, NOTHING, RECOVERY, VERB

_EXAMPLES: dict[Family, str] = {
    "lr": "shift 4, reduce by A -> b C, accept or error",
    "shift-reduce": "shift, reduce by A -> b C, accept or error",
    "precedence": "shift, reduce, accept or error",
    "ll": "A -> b C, match b, accept or error",
    "recovery": "A -> b C, match b, skip b, pop A or accept",
}
_SHORT = re.compile(
    r"(?:(?P<shift>[sdc])|(?P<reduce>r))(?=$| ?[_(]? ?[iq]?_?\d|(?<=r)[(:])_?", re.I
)
_FILLERS = re.compile(rf"(?:{FILLER}\s*|[:,;]\s*(?=\S))*", re.I)
_NUMBER = re.compile(r"[(\[]?\s*[rp#]?_?\(?(\d{1,6})[)\]]{0,2}[.:,]?", re.I)
_REMARK = re.compile(r"\s*[(\[](?:r|rule|p)? ?(\d{1,6})[)\]]$", re.I)
_CELL = re.compile(r"^(?:[MT]|(?i:action)) ?\[[^\]]{1,80}\]\]?\s*[=:]\s*")
_CLAUSES = re.compile(r"(?<=\S)[,;] | and | then ", re.I)
_MECHANICS = re.compile(r"(?:(?P<push>push)|(?P<pop>pop)|advance)\b ?(?P<rest>.*)", re.I)
_ARROW = re.compile(r"->|=>|<-|←| to ")
_GOTO = re.compile(
    rf"[,;]?\s*(?:(?:and|then|y|e) )?(?P<open>\()?{GOTO}\s*"
    r"(?:[(\[]\s*(?P<exposed>[^\s,]+)\s*,\s*(?P<symbol>\S+?)\s*[)\]]\s*)?"
    r"[=:]?\s*(?P<state>(?:state )?[\w(]+\)?)?(?(open)\))$",
    re.I,
)


class Said(NamedTuple):
    """A rule given by number alone is looked up later, once the numbering is known."""

    move: Move | None = None
    number: int | None = None
    goto: Move | None = None  # On a line that holds nothing but the second half of a reduction.


class ActionReader:
    def __init__(self, lexicon: Lexicon, family: Family, has_states: bool) -> None:
        self.lexicon, self.family, self.has_states = lexicon, family, has_states
        self.by_rule: MoveKind = "expand" if family in TOP_DOWN else "reduce"

    def read(self, text: str, top: str | None, lookahead: str | None) -> Said:
        text = " ".join(text.split())
        if NOTHING.fullmatch(text):
            return Said()
        if len(text) > 2_000:
            raise self._unreadable(text)
        goto = _GOTO.search(text) if self.family == "lr" else None
        if goto is None:
            return self._clauses(text, top, lookahead)
        state, exposed = (
            self._state(goto[part]) if goto[part] else None for part in ("state", "exposed")
        )
        symbol = self.lexicon.symbol(goto["symbol"]) if goto["symbol"] else None
        if not goto.start():
            return Said(goto=Move("reduce", None, symbol, state, exposed))
        said = self._clauses(text[: goto.start()], top, lookahead)
        move = said.move or ERROR
        return said._replace(
            move=move._replace(
                symbol=symbol or move.symbol, state=state or move.state, exposed=exposed
            )
        )

    def _unreadable(self, text: str) -> InputError:
        return InputError(f"{excerpt(text)} is not one move. Write {_EXAMPLES[self.family]}.")

    def _state(self, text: str) -> str:
        if (name := state_name(text)) is None:
            raise InputError(f"{excerpt(text)} is not the name of a state. Write a number.")
        return name

    def _clauses(self, text: str, top: str | None, lookahead: str | None) -> Said:
        """A move may also spell out what it does to the stack: `pop A, push b C`."""
        try:
            return self._action(text, top, lookahead)
        except InputError:
            clauses = _CLAUSES.split(text)
            mechanics = [found for clause in clauses if (found := _MECHANICS.fullmatch(clause))]
            others = [clause for clause in clauses if not _MECHANICS.fullmatch(clause)]
            if not mechanics or len(others) > 1 or not (others or self.family in TOP_DOWN):
                raise
        if others:
            return self._action(others[0], top, lookahead)
        pushed = next((found["rest"] for found in mechanics if found["push"]), None)
        if pushed is None:
            return Said(Move("match"))
        if top is None:
            raise self._unreadable(text)
        right = self.lexicon.symbols(pushed)
        rules = (self.lexicon.numbered(top, symbols) for symbols in (right, right[::-1]))
        return Said(Move("expand", max(rules, key=lambda rule: rule.number >= 0)))

    def _action(self, text: str, top: str | None, lookahead: str | None) -> Said:
        text = _CELL.sub("", text)
        if text == "A" and self.family not in TOP_DOWN:
            return Said(ACCEPT)
        if rule := self._known(text):
            return Said(Move(self.by_rule, rule))
        verbs = (verb for verb in VERB.finditer(text) if not self._is_in_a_rule(text, verb))
        verb = (_SHORT.match(text) if self.family not in TOP_DOWN else None) or next(verbs, None)
        if verb is None:
            return self._by_rule(text, top, has_verb=False)
        kind = cast(MoveKind, verb.lastgroup)
        if self.family == "recovery" and kind == "error" and (how := RECOVERY.search(text)):
            return self._recovery(cast(MoveKind, how.lastgroup), text[how.end() :])
        if kind in ("accept", "error"):
            return Said(ACCEPT if kind == "accept" else ERROR)
        rest = f"{text[: verb.start()]} {text[verb.end() :]}".strip()
        if kind == "pop" and self.family == "precedence":
            kind = "reduce"
        if kind in ("reduce", "expand") or ("->" in rest and self.lexicon.find(rest) is None):
            if kind == "shift" and self.family not in TOP_DOWN:
                raise self._unreadable(text)
            return self._by_rule(rest, top, has_verb=True)
        if (kind == "shift") == (self.family in TOP_DOWN):
            raise self._unreadable(text)
        if kind == "shift":
            return Said(self._shift(rest, None if verb.re is _SHORT else lookahead or ""))
        if self.family == "ll":
            kind = "match" if kind != "skip" or verb[0].lower() == "scan" else kind
        if kind != "match":
            return self._recovery(kind, text[verb.end() :])
        symbol = self._symbol(rest)
        return Said(ACCEPT if symbol == END else Move(kind, symbol=symbol))

    def _is_in_a_rule(self, text: str, verb: re.Match[str]) -> bool:
        return "->" in text[: verb.start()] and verb[0].isascii()

    def _recovery(self, kind: MoveKind, rest: str) -> Said:
        """The words around a recovery are free, but a symbol straight after the verb counts."""
        return Said(Move(kind, symbol=self._named(rest)))

    def _named(self, text: str) -> str | None:
        """The symbol that the text is, bare or in brackets. Here (e) is no ε."""
        found = (self.lexicon.find(form) for form in (text, _bare(text)))
        return next((symbol for symbol in found if symbol and symbol != EPSILON), None)

    def _symbol(self, text: str) -> str | None:
        if found := self._named(text):
            return found
        text = _bare(text)
        symbols = symbols_in(text, self.lexicon)
        if len(symbols) > 1:
            raise InputError(f"{excerpt(text)} is several symbols, but one move takes one.")
        return symbols[0] if symbols else None

    def _shift(self, text: str, lookahead: str | None) -> Move:
        """`lookahead` is None after a bare `s`, which only a state follows."""
        symbol = self._named(text)
        name = state_name(_bare(text)) if self.family == "lr" else None
        if name and (symbol is None or lookahead is None):
            return Move("shift", state=name)
        if name and symbol != lookahead and (self.has_states or (not lookahead and name.isdigit())):
            is_state = name.isdigit() or self.lexicon.grammar.is_nonterminal(symbol or "")
            return Move("shift", state=name) if is_state else Move("shift", symbol=symbol)
        first, _, last = _bare(text).rpartition(" ")
        if symbol is None and self.family == "lr" and first and (name := state_name(_bare(last))):
            first = re.sub(rf"(?:\s+{FILLER}|(?<=\S),)+$", "", first, flags=re.I)
            if state_name(first) is None or self.lexicon.find(first):
                return Move("shift", symbol=self._symbol(first), state=name)
        if symbol is None and re.search(r"\d ?[/,] ?[rs]\d", text, re.I):
            raise InputError("The cell holds several actions. Write the one that the parser takes.")
        return Move("shift", symbol=symbol or self._symbol(text))

    def _known(self, text: str) -> Production | None:
        with suppress(InputError):
            rule = self._production(Lexicon(self.lexicon.grammar, []), text)
            # Any name passes for the left side of rule 0, even a small word joined to another.
            if rule.number > 0 or (rule.number == 0 and _bare(text) == text):
                return self._production(self.lexicon, text)
        return None

    def _production(self, lexicon: Lexicon, text: str) -> Production:
        return lexicon.numbered(*lexicon.production(text))

    def _by_rule(self, text: str, top: str | None, has_verb: bool) -> Said:
        if rule := self._known(text):
            return Said(Move(self.by_rule, rule))
        if len(_ARROW.findall(text)) == 1 and text[0] in self.lexicon.keep and text[0] in ":,;":
            # The mark is a terminal, and does not part the verb from the rule.
            with suppress(InputError):
                if (rule := self._reversed(text)) and rule.number >= 0:
                    return Said(Move(self.by_rule, rule))
        whole, text, number = text, _bare(text, keep_brackets=not _ARROW.search(text)), None
        if found := _NUMBER.fullmatch(text):
            if not has_verb and self.family not in TOP_DOWN:
                raise self._unreadable(whole)
            return Said(Move(self.by_rule), int(found[1]))
        if not _ARROW.search(text) and not self._known(text):
            return Said(self._by_right_side(whole, text, top, has_verb))
        if self._known(text) is None:
            if (found := _NUMBER.match(text)) and "->" in text[found.end() :]:
                text, number = _bare(text[found.end() :]), int(found[1])
            elif found := _REMARK.search(text):
                text, number = text[: found.start()], int(found[1])
        rule = self._reversed(text) or self._production(self.lexicon, text)
        if number is not None and rule.number not in (number, number - 1):
            self.lexicon.warn(f"{rule} is not rule {number}. The rule was read, not its number.")
        return Said(Move(self.by_rule, rule))

    def _reversed(self, text: str) -> Production | None:
        """`b C => A`, as some write a reduction."""
        *before, last = _ARROW.split(text)
        left = self.lexicon.find(last)
        if self.by_rule != "reduce" or len(before) != 1 or left is None:
            return None
        if "<-" in text or "←" in text:
            return self._known(f"{before[0]} -> {last}") or self._known(f"{last} -> {before[0]}")
        if "->" in text and self.lexicon.grammar.is_nonterminal(before[0].strip()):
            return None
        if not self.lexicon.grammar.is_nonterminal(left):
            return None
        backwards = self._production(self.lexicon, f"{last} -> {before[0]}")
        return backwards if backwards.number >= 0 or not self._known(text) else None

    def _by_right_side(self, whole: str, text: str, top: str | None, has_verb: bool) -> Move:
        if has_verb and not text:
            return Move(self.by_rule)
        try:
            right = self.lexicon.symbols(text)
        except InputError:
            raise self._unreadable(whole) from None
        grammar = self.lexicon.grammar
        if self.by_rule == "expand" and top is not None and grammar.is_nonterminal(top):
            named = has_verb and right == (top,)
            return Move("expand") if named else Move("expand", self.lexicon.numbered(top, right))
        if not has_verb or self.by_rule == "expand":
            raise self._unreadable(whole)
        rules = [rule for rule in grammar.rules if rule.right == right]
        if len(rules) > 1 and self.family != "precedence":
            handle = excerpt(text) or EPSILON
            raise InputError(f"Several rules have the right side {handle}. Write the whole rule.")
        return Move("reduce", rules[0] if rules else Production(-1, grammar.start, right))


def _bare(text: str, keep_brackets: bool = False) -> str:
    """Without the small words before it, and the brackets or quotes around it."""
    text = text.strip()
    filler = _FILLERS.match(text)
    text = text[filler.end() :] if filler else text
    wrapped = len(text) > 2 and text[0] + text[-1] in ("()", "[]", '""', "''")
    numbered = re.match(r"[(\[]\d+[)\]].", text)  # As in (7) F -> ( E ).
    return _bare(text[1:-1], True) if wrapped and not (keep_brackets or numbered) else text
