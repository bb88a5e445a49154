"""Symbols, productions and items, read knowing the grammar."""

import pytest

from grader import InputError
from grader.engine.grammar import Grammar
from grader.notation.lexicon import Lexicon, at
from tests.support.grammars import EXPRESSION_LL, build

EXPRESSIONS = build(EXPRESSION_LL)
AWKWARD = Grammar.from_rules([("S", ["S", ".", "e"]), ("S", ["#", "|", "1"]), ("S", [])])


@pytest.mark.parametrize(
    ("grammar", "text", "symbols", "told"),
    [
        (EXPRESSIONS, "id+(TE')$", "id + ( T E' ) $", ""),
        (EXPRESSIONS, "'+' <T> #", "+ T $", ""),
        (EXPRESSIONS, "$E'T'FT'E'", "$ E' T' F T' E'", ""),
        (EXPRESSIONS, "epsilon", "", ""),
        (EXPRESSIONS, "e", "", "e was read as ε."),
        (EXPRESSIONS, "Id*ID", "id * id", "Id was read as id.ID was read as id."),
        (AWKWARD, "#|1.e EOF", "# | 1 . e $", ""),
        (build("S -> ab | a b"), "ab", "ab", ""),
        (build("S -> ab | a b c"), "abc", "ab c", "abc was read as ab c, not as a b c."),
    ],
)
def test_symbols(grammar, text, symbols, told):
    warnings = []
    assert Lexicon(grammar, warnings).symbols(text) == tuple(symbols.split())
    assert "".join(warnings) == told


@pytest.mark.parametrize(
    ("grammar", "text", "item"),
    [
        (EXPRESSIONS, "E'->+.TE'", "E' -> + • T E'"),
        (EXPRESSIONS, "E' -> ε•", "E' -> •"),
        (EXPRESSIONS, "F -> (_E)", "F -> ( • E )"),
        (EXPRESSIONS, "START -> .E", "E'' -> • E"),
        (AWKWARD, "S -> .S.e", "S -> • S . e"),
        (AWKWARD, "S -> #|.1", "S -> # | • 1"),
    ],
)
def test_items(grammar, text, item):
    assert str(Lexicon(grammar, []).item(text)) == item


@pytest.mark.parametrize(
    ("grammar", "method", "text", "cause"),
    [
        (EXPRESSIONS, "symbols", "id+idd", "idd .in id.idd. is not a symbol.*Did you mean id"),
        (build("S -> ab c | a bc"), "symbols", "abc", "could be .* or .*Put spaces"),
        (EXPRESSIONS, "production", "F id", "has no arrow"),
        (EXPRESSIONS, "production", "id -> F", "id is not a nonterminal"),
        (EXPRESSIONS, "item", "F -> id", "has no dot"),
        (EXPRESSIONS, "item", "F -> .id.", "more than one dot"),
        (AWKWARD, "item", "S -> S..e", "could be S -> S • . e or S -> S . • e"),
    ],
)
def test_refusals_name_the_cause_and_the_place(grammar, method, text, cause):
    with pytest.raises(InputError, match=f"^Line 3, row S: .*{cause}"), at(line=3, row="S"):
        getattr(Lexicon(grammar, []), method)(text)
