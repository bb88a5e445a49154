"""Writes a grammar as a yacc file. A symbol that yacc or C could not name is given a new name."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import groupby

from grader.engine.grammar import Grammar, Production
from grader.engine.symbols import productive

# A token's name becomes a constant in the generated C.
_RESERVED = re.compile(
    r"""(?i:yy.*)|_.*|auto|bool|break|case|char|const|continue|default|do|double|else|enum|extern
    |false|float|for|free|goto|if|inline|int|long|main|malloc|register|restrict|return|short|signed
    |sizeof|static|struct|switch|true|typedef|union|unsigned|void|volatile|while|EOF|NULL""",
    re.VERBOSE,
)
_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


def _spelled_out(symbol: str) -> str:
    """`E_prime` for `E'`, `expr` for `<expr>`, `LESS_THAN_EQUALS` for `<=`."""

    def name(sign: re.Match[str]) -> str:
        full = unicodedata.name(sign[0], "X")
        return f"_{re.sub(r'GREEK .* LETTER | SIGN', '', full)}_"

    text = re.sub(r"^<(.*\w)>('*)$", r"\1\2", symbol)
    text = re.sub(r"(?<=[\w'])'", "_prime", text)
    text = re.sub(r"(?<=\w)[- ](?=\w)", "_", text)
    letters = (c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
    text = re.sub(r"[^A-Za-z0-9_]", name, "".join(letters))
    return re.sub(r"[\W_]+", "_", text).strip("_")[:40]


def _literal(text: str, quote: str) -> str:
    return quote + re.sub(rf"[\\{quote}]", r"\\\g<0>", text) + quote


class _Names:
    def __init__(self, grammar: Grammar) -> None:
        declared = (symbol for level in grammar.precedence for symbol in level.symbols)
        self.tokens = list(dict.fromkeys((*grammar.terminals, *declared)))
        self.of: dict[str, str] = {}
        for symbol in self.tokens:
            if len(symbol) == 1 and symbol.isascii():
                self.of[symbol] = _literal(symbol, "'")
            elif _IDENTIFIER.fullmatch(symbol) and not _RESERVED.fullmatch(symbol):
                self.of[symbol] = symbol
        for symbol in grammar.nonterminals:
            if _IDENTIFIER.fullmatch(symbol) and not re.fullmatch("error|YY.*", symbol):
                self.of[symbol] = symbol
        self._taken = {"error", *self.of.values()}
        for symbol in self.tokens:
            self.of[symbol] = self.of.get(symbol) or self.fresh(_spelled_out(symbol).upper(), "T")
        for symbol in grammar.nonterminals:
            self.of[symbol] = self.of.get(symbol) or self.fresh(_spelled_out(symbol), "N")

    def fresh(self, wanted: str, prefix: str) -> str:
        if not _IDENTIFIER.fullmatch(wanted) or _RESERVED.fullmatch(wanted):
            wanted = f"{prefix}_{wanted}"
        name, count = wanted, 1
        while name in self._taken:
            count += 1
            name = f"{wanted}_{count}"
        self._taken.add(name)
        return name


def _declarations(grammar: Grammar, names: _Names) -> Iterator[str]:
    for token in names.tokens:
        name = names.of[token]
        if name[0] != "'" and name != "error":
            yield f"%token {name}" + (" " + _literal(token, '"')) * (name != token)
    for level in grammar.precedence:
        yield f"%{level.associativity} {' '.join(names.of[symbol] for symbol in level.symbols)}"
    yield f"%start {names.of[grammar.start]}"


def _alternative(rule: Production, names: _Names) -> str:
    right = " ".join(names.of[symbol] for symbol in rule.right) or "/* empty */"
    return f"{right} %prec {names.of[rule.prec]}" if rule.prec else right


def write_yacc(grammar: Grammar) -> str:
    """The rules keep their order, and so their numbers unless Bison finds some useless."""
    names = _Names(grammar)
    head, rules = list(_declarations(grammar, names)), []
    for left, group in groupby(grammar.rules, key=lambda rule: rule.left):
        alternatives = "\n    | ".join(_alternative(rule, names) for rule in group)
        rules.append(f"{names.of[left]}\n    : {alternatives}\n    ;")
    if grammar.start not in productive(grammar):
        never = names.fresh("NEVER", "T")
        head.insert(0, f"%token {never}")
        rules.append(
            "/* Bison refuses a grammar without sentences, so this rule is added. */\n"
            f"{names.of[grammar.start]}\n    : {never}\n    ;"
        )
    return "\n\n".join(("\n".join(head), "%%", *rules)) + "\n"
