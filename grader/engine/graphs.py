"""The one traversal and the one fixed point that the analyses share."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reach(
    starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]
) -> dict[Node, Node | None]:
    """Every node reachable from `starts`, breadth first, each with the node it was found from."""
    parents: dict[Node, Node | None] = dict.fromkeys(starts)
    order = list(parents)
    for node in order:
        for successor in successors(node):
            if successor not in parents:
                parents[successor] = node
                order.append(successor)
    return parents


def propagate(bits: dict[Node, int], flows: Mapping[Node, Iterable[Node]]) -> None:
    """Grows the bit sets in place until each holds all that flows into it."""
    waiting = deque(node for node in flows if bits[node])
    queued = set(waiting)
    while waiting:
        source = waiting.popleft()
        queued.remove(source)
        flowing = bits[source]
        for target in flows[source]:
            if flowing & ~bits[target]:
                bits[target] |= flowing
                if target in flows and target not in queued:
                    queued.add(target)
                    waiting.append(target)
