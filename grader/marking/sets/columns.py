"""The columns of an answer on sets, and what each should hold."""

from collections.abc import Sequence

from grader.engine.grammar import EPSILON, Grammar
from grader.engine.sets import first_sets, follow_sets
from grader.engine.symbols import nullable
from grader.marking.sets.passes import Sets
from grader.notation.answers import SetsAnswer
from grader.notation.sets.names import FIRST, FOLLOW


def asks_nullable(grammar: Grammar, columns: Sequence[str]) -> bool:
    return grammar.conventions.nullable_column and FIRST in columns


def right_sets(grammar: Grammar, columns: Sequence[str]) -> SetsAnswer:
    """The right answer, under the grammar's conventions."""
    sets = {FIRST: first_sets(grammar), FOLLOW: follow_sets(grammar)}
    vanishes = {}
    if asks_nullable(grammar, columns):
        sets[FIRST] = {symbol: members - {EPSILON} for symbol, members in sets[FIRST].items()}
        vanishes = {symbol: symbol in nullable(grammar) for symbol in grammar.nonterminals}
    return SetsAnswer({column: sets[column] for column in columns}, vanishes)


def written(grammar: Grammar, answer: SetsAnswer, column: str) -> Sets:
    """The sets that the student wrote. FIRST has ε where they say nullable, by any convention."""
    given = answer.sets.get(column, {})
    sets = {symbol: given[symbol] for symbol in grammar.nonterminals if symbol in given}
    if asks_nullable(grammar, [column]):
        for symbol, says in answer.nullable.items():
            if symbol in grammar.nonterminals:
                terminals = sets.get(symbol, frozenset()) - {EPSILON}
                sets[symbol] = terminals | {EPSILON} if says else terminals
    return sets


def own_first(grammar: Grammar, answer: SetsAnswer) -> Sets:
    """The FIRST sets that the student works from. One that was left out carries no error."""
    return {**first_sets(grammar), **written(grammar, answer, FIRST)}
