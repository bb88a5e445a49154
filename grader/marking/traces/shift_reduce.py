"""Judges a shift-reduce parse that no table drives: any move is right if the parse can go on."""

from grader.engine.grammar import spell
from grader.engine.parsers.base import Configuration, Move
from grader.engine.parsers.shift_reduce import ShiftReduceParser
from grader.engine.precedence import rule_on
from grader.marking.traces.referee import Referee


class ShiftReduceReferee(Referee):
    family = "shift-reduce"
    move_rule = (
        "Reduce just when a handle is on top of the stack: a right side whose reduction undoes a "
        "step of a rightmost derivation, and respects any declared precedence. Otherwise shift, "
        "until the parse is complete or cannot go on."
    )
    line_rule = (
        "A shift moves the next input symbol to the top of the stack. A reduction replaces the "
        "right side on top of the stack by its left side, and reads nothing."
    )
    parser: ShiftReduceParser

    def why(self, at: Configuration, move: Move) -> str:
        if move.kind == "accept":
            return "The stack holds the start symbol alone and the input is used up, so accept."
        if move.kind == "error":
            return (
                f"No right-sentential form has {at.lookahead} after {spell(at.symbols)} here, "
                "so the parser reports an error."
            )
        if move.production is None:
            return f"The handle is not on top of the stack yet, so {at.lookahead} is shifted."
        rule = move.production
        reduced = self.parser.after(at, move) or at
        return (
            f"The handle {spell(rule.right)} is on top of the stack: by rule {rule.number} "
            f"({rule}), {_form(reduced)} derives {_form(at)} in one rightmost step."
        )

    def why_not(self, at: Configuration, said: Move) -> str:
        if general := super().why_not(at, said):
            return general
        if said.kind == "accept":
            return f"The parser accepts only with {self.grammar.start} alone and no input left."
        if said.kind == "error":
            return "The parser can still go on."
        if said.kind == "shift" and not at.input:
            return "There is nothing left to shift."
        if said.kind == "shift" and said.symbol not in (None, at.lookahead):
            return f"The next input symbol is {at.lookahead}, not {said.symbol}."
        right = self.parser.moves(at)[0]
        rule = said.production or right.production
        ruling = rule and said.kind != right.kind and rule_on(self.grammar, rule, at.lookahead)
        if ruling and ruling.outcome == right.kind:
            return f"The declarations decide it: {ruling.reason}."
        following = self.parser.after(at, said)
        if following is None:
            return ""
        return f"Your move leaves {self.stack_text(following)}, from which no parse goes on."


def _form(at: Configuration) -> str:
    return spell((*at.symbols, *at.input))
