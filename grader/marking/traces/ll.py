"""Judges the moves of a predictive parser, with or without panic-mode recovery."""

from collections.abc import Sequence
from dataclasses import replace

from grader.engine.grammar import END, Grammar, Production
from grader.engine.parsers.base import Configuration, Move
from grader.engine.parsers.ll import Predictions
from grader.engine.sets import follow_sets
from grader.marking import set_reasons as reasons
from grader.marking.ll1.explain import why_not_predicted, why_predicted
from grader.marking.ll1.table import right_table
from grader.marking.names import listed
from grader.marking.traces.referee import Readings, Referee
from grader.notation.answers import LL1TableAnswer, Prediction
from grader.notation.document import Table
from grader.notation.ll1_table import write_ll1_table
from grader.notation.traces.lines import STACK, Family, Trace
from grader.notation.traces.writing import stack_text


def table_with(grammar: Grammar, synch: frozenset[tuple[str, str]]) -> LL1TableAnswer:
    return replace(right_table(grammar), synch=synch)


def shown_table(grammar: Grammar, synch: frozenset[tuple[str, str]] = frozenset()) -> Table:
    _, document = write_ll1_table(table_with(grammar, synch), grammar)
    return next(block for block in document if isinstance(block, Table))


def own_predictions(grammar: Grammar, answer: LL1TableAnswer) -> Predictions:
    """A student's table, as a parser takes it. A rule that the grammar lacks is number -1."""
    known = {Prediction(rule.left, rule.right): rule for rule in grammar.rules}
    return {
        row: {
            column: [known.get(entry) or Production(-1, *entry) for entry in cell]
            for column, cell in cells.items()
        }
        for row, cells in answer.rows.items()
    }


def why_synch(grammar: Grammar, row: str, column: str, is_filled: bool) -> str:
    if is_filled:
        return f"The cell [{row}, {column}] holds a rule, and only an empty cell can say synch."
    if column in follow_sets(grammar).get(row, ()):
        why = reasons.why_in_follow(grammar, row, column)
        return f"The cell [{row}, {column}] has no rule and lies under FOLLOW({row}): synch. {why}"
    why = reasons.why_not_in_follow(grammar, row, column)
    return f"The cell [{row}, {column}] has no rule, and does not say synch. {why}"


class PredictiveReferee(Referee):
    family: Family = "ll"
    move_rule = (
        "With a nonterminal on top, the table's cell for it and the next input symbol gives the "
        "rule. A terminal on top must match the next input symbol."
    )
    line_rule = (
        "An expansion replaces the nonterminal on top by the right side, with its first symbol "
        "on top, and reads nothing. A match pops the terminal and reads it."
    )

    top_last = False

    def adopt_habits(self, trace: Trace) -> None:
        stacks = [line.cells[STACK] for line in trace if line.symbols]
        self.top_last = 2 * sum(stack.startswith((END, "#")) for stack in stacks) > len(stacks)

    def stack_text(self, at: Configuration) -> str:
        return stack_text(at, "shift-reduce" if self.top_last else self.family)

    def starts(self, tokens: Sequence[str]) -> Readings:
        at = self.parser.start(tokens)
        return at, at._replace(symbols=(self.grammar.augmented_start,))

    def why(self, at: Configuration, move: Move) -> str:
        top, lookahead = at.top, at.lookahead
        if move.production is not None:
            why = why_predicted(self.grammar, move.production, lookahead)
            return f"{top} is on top and {lookahead} comes next. {why}"
        if top == lookahead == END:
            return "The stack and the input are both used up, so the parser accepts."
        if top == lookahead:
            return f"The terminal {top} is on top and comes next in the input, so it is matched."
        if top == END:
            return f"The stack is empty, but {lookahead} is still unread: an error."
        if not self.grammar.is_nonterminal(top):
            return f"The terminal {top} is on top, but {lookahead} comes next: an error."
        rules = listed(self.grammar.alternatives[top], word="or")
        return f"The cell [{top}, {lookahead}] has no rule, as {rules} cannot lead to {lookahead}."

    def why_not(self, at: Configuration, said: Move) -> str:
        rule = said.production
        if rule is None or rule.number < 0:
            return super().why_not(at, said)
        if rule.left != at.top:
            return f"Only the symbol on top is expanded, and that is not {rule.left}."
        return why_not_predicted(self.grammar, at.top, at.lookahead, Prediction(*rule[1:3]))


class RecoveryReferee(PredictiveReferee):
    family = "recovery"
    move_rule = (
        f"{PredictiveReferee.move_rule} On an error, an empty cell skips the input symbol, a "
        "synch cell pops the nonterminal, and a terminal that does not match is popped."
    )
    line_rule = (
        f"{PredictiveReferee.line_rule} A skip changes only the input, and a pop only the stack."
    )

    def agrees(self, said: Move, move: Move) -> bool:
        # A bare "error" leaves it to the next line to show how the parser recovers.
        return super().agrees(said, move) or (said.kind == "error" and move.kind in ("skip", "pop"))

    def why(self, at: Configuration, move: Move) -> str:
        why = super().why(at, move)
        if move.kind not in ("skip", "pop"):
            return why
        if not at.input:
            why += " The end marker cannot be skipped."
        elif self.grammar.is_nonterminal(at.top):
            why = f"{at.top} is on top and {at.lookahead} comes next."
            why += f" {why_synch(self.grammar, at.top, at.lookahead, False)}"
            if move.kind == "skip" and at.lookahead in follow_sets(self.grammar).get(at.top, ()):
                why += " But popping the only symbol would end the parse with input unread."
        return f"{why} So {move.symbol} is {'skipped' if move.kind == 'skip' else 'popped'}."
