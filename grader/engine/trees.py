"""Parse trees."""

from __future__ import annotations

from typing import Any, NamedTuple


class Tree(NamedTuple):
    """A leaf has `children` None. A nonterminal that derives ε directly has no children."""

    symbol: str
    children: tuple[Tree, ...] | None = None

    def frontier(self) -> tuple[str, ...]:
        """The leaves from left to right."""
        leaves, waiting = [], [self]
        while waiting:
            node = waiting.pop()
            if node.children is None:
                leaves.append(node.symbol)
            else:
                waiting.extend(reversed(node.children))
        return tuple(leaves)

    def to_dict(self) -> dict[str, Any]:
        children = None if self.children is None else [c.to_dict() for c in self.children]
        return {"symbol": self.symbol, "children": children}
