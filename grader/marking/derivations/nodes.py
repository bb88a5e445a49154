"""Marks a parse tree node by node. Its nonterminal nodes are numbered from 1 in preorder."""

from collections import Counter
from collections.abc import Iterator

from grader.engine.chart import Chart
from grader.engine.derivations import Symbols, find_rule, labels, nodes, rewrites
from grader.engine.grammar import Grammar, spell
from grader.engine.trees import Tree
from grader.marking.derivations.explain import why_no_rule, why_underivable
from grader.marking.report import Finding, Report, Sheet, Verdict

COLUMN = "node"
LEAVES = "leaves"
BY_A_RULE = "A node's children are, in order, one of the right sides of its nonterminal."
EXPANDED = "Every leaf is a terminal or ε, so every nonterminal has children."
ROOTED = "The root of a parse tree is the start symbol."
SPELLS = "The leaves, read from left to right, are the sentence."


def _shown(node: Tree) -> str:
    if node.children is None:
        return node.symbol
    return f"{node.symbol} -> {spell(labels(node.children))}"


def _is_lawful(grammar: Grammar, node: Tree) -> bool:
    return node.children is None or bool(find_rule(grammar, node.symbol, labels(node.children)))


def _lacks_one_node(grammar: Grammar, node: Tree) -> bool:
    return any(
        rewrites(grammar, rule.right, labels(node.children))
        for rule in grammar.alternatives.get(node.symbol, ())
    )


def _relabelled(grammar: Grammar, node: Tree) -> Tree:
    """The tree, less each wrong label that alone makes both its node and its parent unlawful."""
    if node.children is None:
        return node
    children = [_relabelled(grammar, child) for child in node.children]
    for index, child in enumerate(children):
        if not _is_lawful(grammar, child):
            for symbol in grammar.nonterminals:
                trial = [*children[:index], child._replace(symbol=symbol), *children[index + 1 :]]
                parent = Tree(node.symbol, tuple(trial))
                if _is_lawful(grammar, trial[index]) and _is_lawful(grammar, parent):
                    return parent
    return Tree(node.symbol, tuple(children))


def _lawful_frontier(grammar: Grammar, tree: Tree) -> Iterator[str]:
    """The leaves, where an unlawful node counts as one."""
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if node.children is None or not _is_lawful(grammar, node):
            yield node.symbol
        else:
            waiting.extend(reversed(node.children))


def _numbered(grammar: Grammar, tree: Tree) -> list[Tree]:
    return [n for n in nodes(tree) if n.children is not None or grammar.is_nonterminal(n.symbol)]


def _finding(row: object, verdict: Verdict, given: str, right: str, why: str, hint: str) -> Finding:
    shown = [(text,) if text else () for text in (given, right)]
    return Finding(str(row), COLUMN, verdict, shown[0], shown[1], why, hint)


def _node_findings(grammar: Grammar, tree: Tree, mended: Tree) -> Iterator[Finding]:
    pairs = zip(_numbered(grammar, tree), _numbered(grammar, mended), strict=True)
    for number, (node, meant) in enumerate(pairs, 1):
        symbol, right = node.symbol, labels(node.children)
        if node.children is None:
            why = f"{symbol} is a nonterminal, so it cannot be a leaf."
            if find_rule(grammar, symbol, ()):
                why += " Where it derives the empty string, its child is ε."
            yield _finding(number, "missing", symbol, "", why, EXPANDED)
        elif symbol != meant.symbol:
            why = f"{why_no_rule(grammar, symbol, right)} This node should be {meant.symbol}."
            yield _finding(number, "wrong", _shown(node), _shown(meant), why, BY_A_RULE)
        elif not _is_lawful(grammar, meant):
            why = why_no_rule(grammar, symbol, right)
            if _lacks_one_node(grammar, node):
                why += " One node is left out below this one."
            yield _finding(number, "wrong", _shown(node), "", why, BY_A_RULE)


def _placed(tree: Tree) -> Iterator[tuple[Tree, int, int]]:
    """Each inner node with the leaves before it and the leaves under it, counted."""
    before = 0
    for node in nodes(tree):
        if node.children is None:
            before += 1
        else:
            yield node, before, len(node.frontier())


def _earned(chart: Chart, tree: Tree, on_track: bool) -> tuple[int, int]:
    """The nodes that earn, and those that are astray. Padding a tree with more earns nothing."""
    grammar = chart.grammar
    model = list(_placed(chart.forest((grammar.start,))[0]))
    placed = list(_placed(tree))
    if not on_track:
        # In a tree of another sentence, a node earns only by a rule that this sentence needs.
        lawful = Counter(_shown(node) for node, _, _ in placed if _is_lawful(grammar, node))
        needed = Counter(_shown(node) for node, _, _ in model)
        return (lawful & needed).total(), (lawful - needed).total()
    # A node with one left out below it is itself in its place. The one left out is what costs.
    fit = [p for p in placed if _is_lawful(grammar, p[0]) or _lacks_one_node(grammar, p[0])]
    spanning = {(node.symbol, start, width) for node, start, width in fit if width}
    empty = min(sum(not width for _, _, width in found) for found in (fit, model))
    return min(len(spanning) + empty, len(model)), 0


def mark_tree(chart: Chart, tree: Tree | None) -> Report:
    grammar, sentence = chart.grammar, spell(chart.string)
    if tree is None:
        why = f"There is no tree. Its root is {grammar.start} and its leaves are {sentence}."
        blank = _finding(1, "missing", "", "", why, ROOTED)
        return Report(0.0, (blank,), sheets=(Sheet("Node", (COLUMN,), {}),))
    mended = _relabelled(grammar, tree)
    findings = list(_node_findings(grammar, tree, mended))
    if tree.symbol != grammar.start:
        why = f"The root is {tree.symbol}, but the start symbol is {grammar.start}."
        findings = [f for f in findings if f.row != "1"]
        findings.insert(0, _finding(1, "wrong", _shown(tree), grammar.start, why, ROOTED))
    leaves: Symbols = tree.frontier()
    remaining = chart.distance(leaves)
    lawful = tuple(_lawful_frontier(grammar, mended))
    if remaining is None and chart.distance(lawful) is None:
        why = f"The leaves are {spell(leaves)}, not {sentence}. {why_underivable(chart, leaves)}"
        findings.append(_finding(LEAVES, "wrong", spell(leaves), sentence, why, SPELLS))
    earned, astray = _earned(chart, mended, remaining is not None)
    earned -= sum(a.symbol != b.symbol for a, b in zip(nodes(tree), nodes(mended), strict=True))
    total = max(
        chart.distance((grammar.start,)) or 1, earned + max(len(findings), remaining or 0, astray)
    )
    rows = {str(n): {COLUMN: _shown(node)} for n, node in enumerate(_numbered(grammar, tree), 1)}
    sheet = Sheet("Node", (COLUMN,), {**rows, LEAVES: {COLUMN: spell(leaves)}})
    score = max(earned, 0) / total if findings else 1.0
    return Report(score, tuple(findings), sheets=(sheet,), trees=(tree,))
