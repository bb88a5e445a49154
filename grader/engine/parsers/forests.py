"""The trees that a parser has built after each of its moves."""

from collections.abc import Iterator

from grader.engine.grammar import Grammar
from grader.engine.parsers.base import Run
from grader.engine.trees import Tree

Forest = tuple[Tree, ...]


def bottom_up(steps: Run) -> Iterator[Forest]:
    """One tree for each symbol on the stack, before each move."""
    forest: Forest = ()
    for at, move in steps:
        yield forest
        if move.kind == "shift":
            forest = (*forest, Tree(at.lookahead))
        elif move.production is not None:
            kept = len(forest) - len(move.production.right)
            forest = (*forest[:kept], Tree(move.production.left, forest[kept:]))


def _grafted(tree: Tree, path: tuple[int, ...], children: Forest) -> Tree:
    spine = [tree]
    for index in path:
        spine.append((spine[-1].children or ())[index])
    grown = Tree(spine.pop().symbol, children)
    for parent, index in zip(reversed(spine), reversed(path), strict=True):
        siblings = parent.children or ()
        grown = Tree(parent.symbol, (*siblings[:index], grown, *siblings[index + 1 :]))
    return grown


def leaf_paths(steps: Run) -> Iterator[tuple[int, ...]]:
    """For each move of a top-down parser, the way from the root to the symbol on top."""
    waiting: list[tuple[int, ...]] = [()]
    for _, move in steps:
        path = waiting[-1] if waiting else ()
        yield path
        if move.kind != "skip" and not move.is_final:
            waiting.pop()
        if move.production is not None:
            waiting += [(*path, index) for index in reversed(range(len(move.production.right)))]


def top_down(grammar: Grammar, steps: Run) -> Iterator[Forest]:
    """The one tree, before each move. A nonterminal is a leaf until it is expanded."""
    tree = Tree(grammar.start)
    for (_, move), path in zip(steps, leaf_paths(steps), strict=True):
        yield (tree,)
        if move.production is not None:
            tree = _grafted(tree, path, tuple(map(Tree, move.production.right)))
