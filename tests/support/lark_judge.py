"""Lark's Earley parser, as a judge that shares no code with ours."""

from functools import cache

import lark

from grader.engine.trees import Tree


class Judge:
    """Each terminal is one character to Lark, and each nonterminal a numbered rule."""

    def __init__(self, grammar):
        self.letters = {t: chr(0x4E00 + n) for n, t in enumerate(grammar.terminals)}
        names = {left: f"n{n}" for n, left in enumerate(grammar.nonterminals)}
        self.symbols = {text: s for s, text in (self.letters | names).items()}
        spelled = names | {t: f'"{letter}"' for t, letter in self.letters.items()}
        text = "\n".join(
            f"{name}: "
            + " | ".join(" ".join(map(spelled.get, r.right)) for r in grammar.alternatives[left])
            for left, name in names.items()
        )
        self.parser = lark.Lark(
            text,
            start=names[grammar.start],
            ambiguity="explicit",
            lexer="basic",
            keep_all_tokens=True,
        )

    def _parse(self, sentence):
        if not set(sentence) <= set(self.letters):
            return None
        try:
            return self.parser.parse("".join(map(self.letters.get, sentence)))
        except lark.UnexpectedInput:
            return None

    def accepts(self, sentence):
        return self._parse(sentence) is not None

    def trees(self, sentence, most=12):
        def ways(node):
            if isinstance(node, lark.Token):
                return [Tree(self.symbols[str(node)])]
            if node.data == "_ambig":
                return list(dict.fromkeys(t for child in node.children for t in ways(child)))[:most]
            rows = [()]
            for options in map(ways, node.children):
                rows = [(*row, option) for row in rows for option in options][:most]
            return [Tree(self.symbols[str(node.data)], row) for row in rows]

        parsed = self._parse(sentence)
        return [] if parsed is None else ways(parsed)


judge_of = cache(Judge)


def bracketed(tree):
    if tree.children is None:
        return tree.symbol
    return f"{tree.symbol}({' '.join(map(bracketed, tree.children)) or 'ε'})"


def expansions(tree, order):
    """Each step of the tree's derivation: its position, its node, and the form that it gives."""
    form = [tree]
    while inner := [at for at, node in enumerate(form) if node.children is not None]:
        at = min(inner) if order == "leftmost" else max(inner)
        node = form[at]
        form[at : at + 1] = node.children
        yield at, node, [node.symbol for node in form]


def chain(start, forms):
    return " => ".join(" ".join(form) or "ε" for form in ([start], *forms))


def derivation(tree, order="leftmost"):
    return chain(tree.symbol, (form for _, _, form in expansions(tree, order)))
