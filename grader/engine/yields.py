"""The strings of terminals that symbols derive: the shortest, all of them, and random ones."""

from collections.abc import Iterator, Sequence
from random import Random

from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar, analysis
from grader.engine.limits import Budget
from grader.engine.symbols import productive

Sentence = tuple[str, ...]

LISTING_STEPS = 500_000
MAX_SENTENCE = 10_000  # Twenty rules that each double the last would derive a million tokens.


@analysis
def shortest_yields(grammar: Grammar) -> dict[str, Sentence]:
    """A shortest string of terminals for every productive symbol, the terminals included."""
    found: dict[str, Sentence] = {symbol: (symbol,) for symbol in grammar.lookaheads}
    changed = True
    while changed:
        changed = False
        for rule in (*reversed(grammar.rules), grammar.productions[0]):
            right = rule.right if rule.number else (grammar.start,)
            if all(symbol in found for symbol in right):
                length = sum(len(found[symbol]) for symbol in right)
                if length < (len(found[rule.left]) if rule.left in found else MAX_SENTENCE + 1):
                    found[rule.left] = tuple(token for symbol in right for token in found[symbol])
                    changed = True
    for symbol in grammar.nonterminals:
        if symbol not in found and symbol in productive(grammar):
            raise LimitError(
                f"The shortest string that {symbol} derives has more than {MAX_SENTENCE:,} "
                "tokens, which is the limit. Use a smaller grammar."
            )
    return found


@analysis
def shortest_contexts(grammar: Grammar) -> dict[str, tuple[Sentence, Sentence]]:
    """For each symbol that some sentence uses, the fewest tokens that stand before and after it."""
    shortest = shortest_yields(grammar)
    rules = [rule for rule in grammar.rules if all(symbol in shortest for symbol in rule.right)]
    found: dict[str, tuple[Sentence, Sentence]] = {}
    sizes: dict[str, int] = {}
    if grammar.start in shortest:
        found[grammar.start], sizes[grammar.start] = ((), ()), 0
    changed = True
    while changed:
        changed = False
        for rule in rules:
            if rule.left not in found:
                continue
            parts = [shortest[symbol] for symbol in rule.right]
            (before, after), whole = found[rule.left], sizes[rule.left] + sum(map(len, parts))
            for index, symbol in enumerate(rule.right):
                if (size := whole - len(parts[index])) < sizes.get(symbol, MAX_SENTENCE + 1):
                    found[symbol] = sum(parts[:index], before), sum(parts[index + 1 :], ()) + after
                    sizes[symbol], changed = size, True
    return found


def derivations(
    grammar: Grammar, max_length: int, budget: Budget
) -> Iterator[tuple[str, Sentence, bool]]:
    """Each nonterminal with each string that it derives within a sentence of at most `max_length`.

    Shorter sentences come first. A pair comes once for every rule and split of the string that
    gives it, and the flag is true from the second time on.
    """
    shortest, contexts = shortest_yields(grammar), shortest_contexts(grammar)
    rules = [
        (left, right)
        for left, right in dict.fromkeys((rule.left, rule.right) for rule in grammar.rules)
        if left in contexts and all(symbol in shortest for symbol in right)
    ]
    # A fact is a rule, a dot and the string before the dot. It is filed under the length of the
    # shortest sentence that it can be part of, which never falls as the dot moves.
    facts: dict[int, list[tuple[int, int, Sentence]]] = {}
    outside = [
        [
            sum(map(len, contexts[left])) + sum(len(shortest[symbol]) for symbol in right[dot:])
            for dot in range(len(right) + 1)
        ]
        for left, right in rules
    ]
    derived: dict[str, dict[Sentence, None]] = {t: {(t,): None} for t in grammar.terminals}
    derived.update((symbol, {}) for symbol in grammar.nonterminals)
    # Pairs that are put off until the search reaches their length, so that none is made in vain.
    by_length: dict[str, dict[int, list[Sentence]]] = {t: {1: [(t,)]} for t in grammar.terminals}
    by_length.update((symbol, {}) for symbol in grammar.nonterminals)
    waiting: dict[str, dict[int, list[tuple[int, int, Sentence]]]] = {s: {} for s in derived}
    for index in range(len(rules)):
        facts.setdefault(outside[index][0], []).append((index, 0, ()))
    for size in range(min(facts, default=0), max_length + 1):
        budget.spend()
        agenda = facts.pop(size, [])
        for symbol, groups in waiting.items():
            for used, group in groups.items():
                for string in by_length[symbol].get(size - used, ()):
                    budget.spend(len(group))
                    agenda += [(index, dot, before + string) for index, dot, before in group]
        for index, dot, string in agenda:
            left, right = rules[index]
            if dot < len(right):
                symbol, used = right[dot], len(string) + outside[index][dot + 1]
                waiting[symbol].setdefault(used, []).append((index, dot + 1, string))
                ends = by_length[symbol].get(size - used, ())
                budget.spend(len(ends))
                agenda += [(index, dot + 1, string + end) for end in ends]
                continue
            again = string in derived[left]
            yield left, string, again
            if not again:
                derived[left][string] = None
                by_length[left].setdefault(len(string), []).append(string)
                group = waiting[left].get(size - len(string), [])
                budget.spend(len(group))
                agenda += [(index, dot, before + string) for index, dot, before in group]


def sentences(grammar: Grammar, max_length: int, steps: int = LISTING_STEPS) -> Iterator[Sentence]:
    """Every sentence of at most `max_length` tokens, shortest first, each once."""
    budget = Budget(steps, f"Listing the sentences of up to {max_length} tokens", "Ask for fewer.")
    for symbol, string, again in derivations(grammar, max_length, budget):
        if symbol == grammar.start and not again:
            yield string


def _bits(mask: int) -> list[int]:
    return [index for index in range(mask.bit_length()) if mask >> index & 1]


def _suffix_lengths(right: Sequence[str], lengths: dict[str, int], most: int) -> list[int]:
    """For each position, the lengths that the rest of `right` can have, as a bit set."""
    found = [1]
    for symbol in reversed(right):
        mask = 0
        for length in _bits(lengths[symbol]):
            mask |= found[-1] << length
        found.append(mask & ((2 << most) - 1))
    return found[::-1]


@analysis
def _lengths(grammar: Grammar, most: int) -> tuple[dict[str, int], dict[int, list[int]]]:
    """The lengths up to `most` that each symbol, and each suffix of each rule, can derive."""
    lengths = dict.fromkeys(grammar.terminals, 2) | dict.fromkeys(grammar.nonterminals, 0)
    while True:
        before, suffixes = dict(lengths), {}
        for rule in reversed(grammar.rules):
            suffixes[rule.number] = _suffix_lengths(rule.right, lengths, most)
            lengths[rule.left] |= suffixes[rule.number][0]
        if lengths == before:
            return lengths, suffixes


def random_sentences(
    grammar: Grammar, random: Random, min_length: int, max_length: int, budget: Budget
) -> Iterator[Sentence]:
    """Sentences without end, repeats included; none if no sentence has such a length."""
    lengths, suffixes = _lengths(grammar, max_length)
    choices = [length for length in _bits(lengths[grammar.start]) if length >= min_length]
    while choices:
        tokens, stack = [], [(grammar.start, random.choice(choices))]
        while stack:
            budget.spend()
            symbol, length = stack.pop()
            if not grammar.is_nonterminal(symbol):
                tokens.append(symbol)
            elif length:
                rules = grammar.alternatives[symbol]
                rule = random.choice([r for r in rules if suffixes[r.number][0] >> length & 1])
                parts = []
                for part, rest in zip(rule.right, suffixes[rule.number][1:], strict=True):
                    fitting = [n for n in _bits(lengths[part]) if (rest << n) >> length & 1]
                    parts.append((part, random.choice(fitting)))
                    length -= parts[-1][1]
                stack += reversed(parts)
        yield tuple(tokens)
