"""yacc and Bison files. Code is skipped; rules, precedence and the start symbol are kept."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from grader.engine.grammar import Grammar, PrecedenceLevel, spell
from grader.notation.grammars.draft import DIRECTIVES, Draft, Rule, is_quoted, refusal
from grader.notation.lexicon import excerpt

_COMMENT = r"/\*(?s:.*?)\*/|//.*"
_LITERAL = r"""'(?:[^'\\\n]|\\.){1,100}'|"(?:[^"\\\n]|\\.)*+\""""
_TOKEN = re.compile(
    rf"""(?P<name>[^\W\d][\w.-]*'*+|\.[\w.]+)|(?P<sign>[:|;])|(?P<literal>{_LITERAL})
    |(?P<skip>{_COMMENT}|%\{{(?s:.*?)%\}}|<[^\n]{{0,200}}?>+|\[[\w.-]+\]|[0-9]\w*)
    |(?P<directive>%%|%[a-z][\w-]*)|(?P<code>\{{)|(?P<open>/\*|%\{{)|(?P<other>\S)""",
    re.VERBOSE,
)
_IN_CODE = re.compile(rf"[{{}}]|/\*(?s:.*?)(?:\*/|\Z)|//.*|{_LITERAL}")
_SEPARATOR = re.compile(r"(?m)^[ \t]{0,40}%%(?!%)")
_RULE = re.compile(r"(?m)^[ \t]{0,40}(?:%% *)?[^\W\d][\w.-]{0,99}(?:\[\w+\])?\s{0,99}:(?!:?=)")
_ARROW_RULE = re.compile(r"(?m)^\W{0,9}[\w'>-]{1,100}[ &]{0,40}(?:->|→|::=|\\to|\\rightarrow)\s")


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def is_yacc(text: str) -> bool:
    """Whether there is a `%%`, and the first rule after it has a colon."""
    separator = _SEPARATOR.search(text)
    if separator is None:
        return False
    rule = _RULE.search(text, separator.start())
    return bool(rule and not _ARROW_RULE.search(text, separator.end(), rule.start()))


def _tokens(text: str) -> Iterator[_Token]:
    """The tokens up to the second `%%`."""
    position, line, sections = 0, 1, 0
    while match := _TOKEN.search(text, position):
        kind, end = match.lastgroup or "", match.end()
        line += text.count("\n", position, match.start())
        if kind == "open":
            raise refusal(line, f"{match[0]} is never closed.")
        if kind == "code":
            end = _end_of_code(text, match.start(), line)
        if match[0] == "%%" and (sections := sections + 1) == 2:
            return
        if kind != "skip":
            yield _Token(kind, match[0], line)
        line += text.count("\n", match.start(), end)
        position = end


def _end_of_code(text: str, start: int, line: int) -> int:
    depth = 0
    for match in _IN_CODE.finditer(text, start):
        depth += {"{": 1, "}": -1}.get(match[0], 0)
        if depth == 0:
            return match.end()
    raise refusal(line, "The { of this action is never closed. As a terminal, write it '{'.")


def read_yacc(text: str, warnings: list[str]) -> Grammar:
    tokens = list(_tokens(text))
    split = next((i for i, token in enumerate(tokens) if token.text == "%%"), -1)
    written = Draft()
    aliases = _declarations(tokens[: max(split, 0)], written)
    _rules(tokens[split + 1 :], written, warnings)
    names = {s: None for rule in written.rules for s in (rule.left, *rule.right)}
    defined = {*written.tokens, *(rule.left for rule in written.rules), "error"}
    if undefined := [name for name in names if name not in defined and not is_quoted(name)]:
        warnings.append(
            f"Read as terminals, though no %token declares them: {excerpt(spell(undefined))}"
        )

    def symbol(text: str) -> str:
        text = aliases.get(text, text)
        if not is_quoted(text):
            return text
        inner = re.sub(r"""\\(['"\\])""", r"\1", text[1:-1])
        # 'a' and a are different symbols, and $ and ε are reserved.
        return text if inner in names or inner.strip() in ("$", "ε", "") else inner

    draft = Draft(start=written.start)
    draft.rules = [
        Rule(left, tuple(map(symbol, right)), prec and symbol(prec))
        for left, right, prec in written.rules
    ]
    draft.precedence = [
        PrecedenceLevel(level.associativity, tuple(map(symbol, level.symbols)))
        for level in written.precedence
    ]
    return draft.grammar()


def _declarations(tokens: list[_Token], draft: Draft) -> dict[str, str]:
    """Fills in the draft, and returns the token that each `"alias"` stands for."""
    aliases: dict[str, str] = {}
    starts = [index for index, token in enumerate(tokens) if token.kind == "directive"]
    for start, end in zip(starts, [*starts[1:], len(tokens)], strict=False):
        directive, *rest = tokens[start:end]
        symbols = [token.text for token in rest if token.kind in ("name", "literal")]
        if directive.text in DIRECTIVES:
            draft.declare(directive.text, symbols, directive.line)
        if directive.text == "%token":
            pairs = pairwise(symbols)
            aliases |= {alias: name for name, alias in pairs if alias[0] == '"' != name[0]}
    return aliases


def _rules(tokens: list[_Token], draft: Draft, warnings: list[str]) -> None:
    left: str | None = None
    body: list[_Token] | None = None  # The alternative being read.
    for index, token in enumerate(tokens):
        begins = token.kind == "name" and [t.text for t in tokens[index + 1 : index + 2]] == [":"]
        if begins or token.text in ("|", ";"):
            if left is not None and body is not None:
                _alternative(left, body, token.line, draft, warnings)
            left = token.text if begins else left
            body = [] if token.text == "|" else None
            draft.start = draft.start or left
        elif token.text == ":" and body is None and tokens[index - 1].text == left:
            body = []
        elif left is None or body is None:
            raise refusal(
                token.line, f"A rule must begin with a name and a colon, not {token.text}"
            )
        else:
            body.append(token)
    if left is not None and body is not None:
        _alternative(left, body, tokens[-1].line, draft, warnings)


def _alternative(
    left: str, body: list[_Token], line: int, draft: Draft, warnings: list[str]
) -> None:
    right: list[str] = []
    prec, after_action = None, False
    tokens = iter(body)
    for token in tokens:
        if token.kind in ("name", "literal", "code"):
            if after_action:
                right.append(f"@{sum(rule.left[0] == '@' for rule in draft.rules) + 1}")
                draft.add(Rule(right[-1], ()), token.line)
                warnings.append(
                    "An action in the middle of a rule is an empty nonterminal, as in yacc. "
                    "They are named @1, @2 and so on."
                )
            after_action = token.kind == "code"
            right += [] if after_action or token.text == '""' else [token.text]
        elif token.text == "%prec":
            prec = next(tokens, token).text
        elif token.text not in ("%empty", "%dprec", "%merge", "%expect", "%expect-rr"):
            raise refusal(
                token.line,
                f"{token.text} cannot stand in a yacc rule. As a terminal, put it in quotes.",
            )
    draft.add(Rule(left, tuple(right), prec), line)
