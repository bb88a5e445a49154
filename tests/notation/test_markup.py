"""LaTeX, HTML, Markdown and a word processor's characters become plain text."""

import pytest

from grader.notation.markup import plain, plain_lines


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r"$A \to \alpha \cdot B$", "A -> α • B"),
        (r"\textbf{\texttt{s4}}", "s4"),
        (r"$\{\$, \varepsilon\}$", "{$, ε}"),
        (r"\(I_{12}\)", "I_12"),
        ("S^{'}", "S'"),
        ("I₁₂", "I_12"),
        ("I<sub>3</sub>", "I_3"),
        ("<b>s4</b><br>r2", "s4\nr2"),
        ("a &lt; b &amp; c", "a < b & c"),
        (r"**acc** `a*b*` \*", "acc a*b* *"),
        ("Ｅ’ –> （id）", "E' -> (id)"),
        ("𝐴 ⟶ 𝜀", "A -> ε"),
        ("$ E $", "$ E $"),
        ("{$, a}, {$}", "{$, a}, {$}"),
        ("<b> -> <i>", "<b> -> <i>"),
    ],
)
def test_markup_goes_and_content_stays(written, meant):
    assert plain(written) == meant


@pytest.mark.parametrize(
    "symbol", ["λ", "€", "→", r"\input", r"\to", "&amp;", "&&", "__x__", "·", "（"]
)
def test_a_symbol_of_the_grammar_is_left_alone(symbol):
    assert plain(f"A → {symbol} b", {symbol}).endswith(f" {symbol} b")


def test_lines_keep_their_numbers_and_lose_their_wrapping():
    text = "## Sets\n```\n> - a = b\n\n  c<br>d\n```"
    assert plain_lines(text) == [(1, "Sets"), (3, "  a = b"), (5, "  c"), (5, "d")]
