"""One spelling for all the grammars that differ only by renaming or rule order.

Symbols are coloured by where they stand, until the colours stop splitting. Where some still share
one, each in turn is singled out and the least result is kept, as in graph canonisation.
"""

from hashlib import sha256

from grader.engine.grammar import Grammar, analysis, spell
from grader.engine.limits import Budget

STEPS = 3_000_000

# A row is a tag and its symbols. Rules are tagged _RULE or _RULE_WITH_PREC, and a symbol's declared
# precedence is a row tagged with its level.
_Row = tuple[int, tuple[int, ...]]
_RULE, _RULE_WITH_PREC = -2, -1


def _ranked(keys: list[tuple[int, object]]) -> list[int]:
    """Each key's first position in sorted order, so that a colour used once never changes."""
    ranks: dict[tuple[int, object], int] = {}
    for position, key in enumerate(sorted(keys)):
        ranks.setdefault(key, position)
    return [ranks[key] for key in keys]


class _Search:
    def __init__(self, rows: list[_Row]) -> None:
        self.rows = sorted(rows)
        self.budget = Budget(STEPS, "Finding the canonical form", "Use a smaller grammar.")

    def recoloured(self, colours: list[int]) -> list[_Row]:
        self.budget.spend(len(self.rows))
        return [(tag, tuple([colours[symbol] for symbol in row])) for tag, row in self.rows]

    def refined(self, colours: list[int]) -> list[int]:
        while len(set(colours)) < len(colours):
            places: list[list[tuple[_Row, int]]] = [[] for _ in colours]
            for (_, row), coloured in zip(self.rows, self.recoloured(colours), strict=True):
                for position, symbol in enumerate(row):
                    places[symbol].append((coloured, position))
            split = _ranked([(c, tuple(sorted(p))) for c, p in zip(colours, places, strict=True)])
            if split == colours:
                break
            colours = split
        return colours

    def singled(self, colours: list[int], symbols: list[int]) -> list[int]:
        order = {symbol: index for index, symbol in enumerate(symbols)}
        keys: list[tuple[int, object]] = [
            (colour, order.get(symbol, len(order))) for symbol, colour in enumerate(colours)
        ]
        return self.refined(_ranked(keys))

    def interchangeable(self, one: int, other: int, count: int) -> bool:
        swapped = list(range(count))
        swapped[one], swapped[other] = other, one
        return sorted(self.recoloured(swapped)) == self.rows

    def choices(self, colours: list[int]) -> tuple[list[int], list[int]]:
        """Settles ties that make no difference. Also gives the symbols of the first that does."""
        while tied := _first_tie(colours):
            if not all(self.interchangeable(tied[0], s, len(colours)) for s in tied[1:]):
                break
            colours = self.singled(colours, tied)
        return colours, tied

    def any_leaf(self, colours: list[int]) -> list[_Row]:
        colours, tied = self.choices(colours)
        while tied:
            colours, tied = self.choices(self.singled(colours, tied[:1]))
        return sorted(self.recoloured(colours))

    def least_leaf(self, colours: list[int]) -> list[_Row]:
        colours, tied = self.choices(colours)
        if not tied:
            return sorted(self.recoloured(colours))
        # Two branches that share a leaf are images of each other, so one of them is enough.
        branches = (self.singled(colours, [symbol]) for symbol in tied)
        distinct = {tuple(self.any_leaf(branch)): branch for branch in branches}
        return min(self.least_leaf(branch) for branch in distinct.values())


def _first_tie(colours: list[int]) -> list[int]:
    used = set(colours)
    shared = [colour for colour in used if colour + 1 not in used and colour + 1 < len(colours)]
    least = min(shared, default=-1)
    return [symbol for symbol, colour in enumerate(colours) if colour == least]


@analysis
def canonical_form(grammar: Grammar) -> str:
    """Plain form over the symbols N1, N2, … and t1, t2, …, with N1 the start symbol."""
    declared = [symbol for level in grammar.precedence for symbol in level.symbols]
    symbols = dict.fromkeys((grammar.start, *grammar.nonterminals, *grammar.terminals, *declared))
    number = {symbol: index for index, symbol in enumerate(symbols)}
    rows: list[_Row] = [
        (_RULE_WITH_PREC, tuple(number[s] for s in (rule.left, *rule.right, rule.prec)))
        if rule.prec
        else (_RULE, tuple(number[s] for s in (rule.left, *rule.right)))
        for rule in grammar.rules
    ]
    for tag, level in enumerate(grammar.precedence):
        rows += [(tag, (number[symbol],)) for symbol in level.symbols]
    count = len(grammar.nonterminals)
    search = _Search(rows)
    colours = [min(index, 1) if index < count else count for index in range(len(symbols))]
    least = search.least_leaf(search.refined(colours))

    names = [f"N{i + 1}" if i < count else f"t{i - count + 1}" for i in range(len(symbols))]
    lines = [
        " ".join([f"%{level.associativity}", *(names[row[0]] for t, row in least if t == tag)])
        for tag, level in enumerate(grammar.precedence)
    ]
    for row, tag in sorted((row, tag) for tag, row in least if tag < 0):
        left, *right = (names[symbol] for symbol in row)
        prec = f" %prec {right.pop()}" if tag == _RULE_WITH_PREC else ""
        lines.append(f"{left} -> {spell(right)}{prec}")
    return "\n".join(lines)


def canonical_key(grammar: Grammar) -> str:
    """32 hexadecimal digits that stand for the canonical form."""
    return sha256(canonical_form(grammar).encode()).hexdigest()[:32]
