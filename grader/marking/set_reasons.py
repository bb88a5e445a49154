"""Sentences that argue from the grammar why a symbol is, or is not, in a set."""

from collections.abc import Iterable, Sequence

from grader.engine.grammar import END, EPSILON, Grammar, spell
from grader.engine.reasons import (
    Use,
    can_end,
    first_reason,
    follow_reason,
    uses,
    vanishing_rules,
)
from grader.engine.sets import first_of, follow_sets
from grader.engine.symbols import leading_symbols, nullable, reachable
from grader.marking.names import listed
from grader.notation.sets.members import braced

_MOST_CLAUSES = 8


def _argued(clauses: Iterable[str], word: str = "and") -> str:
    """A long argument loses its middle and not its end, since its last clause clinches it."""
    parts = list(dict.fromkeys(clauses))
    if len(parts) > _MOST_CLAUSES:
        kept = _MOST_CLAUSES - 2
        parts[kept:-1] = [f"… ({len(parts) - kept - 1} more)"]
    return listed(parts, _MOST_CLAUSES, word)


def _cited(use: Use, skipped: Sequence[str] = ()) -> str:
    passed = f", as {spell(skipped)} can be empty" if skipped else ""
    return f"(rule {use.production.number}{passed})"


def _beginnings(chain: Iterable[Use]) -> list[str]:
    return [f"{u.production.left} can begin with {u.symbol} {_cited(u, u.before)}" for u in chain]


def why_nullable(grammar: Grammar, symbols: Sequence[str]) -> str:
    """Why a nullable string derives ε."""
    order, clauses = list(dict.fromkeys(symbols)), []
    for symbol in order:
        rule = vanishing_rules(grammar)[symbol]
        clauses.append(f"{rule} (rule {rule.number})")
        order += [s for s in dict.fromkeys(rule.right) if s not in order]
    if not clauses:
        return "The right side is empty."
    return f"{spell(symbols)} derives ε by {_argued(clauses)}."


def why_not_nullable(grammar: Grammar, symbols: Sequence[str]) -> str:
    def obstacle(string: Sequence[str]) -> str:
        solid = [symbol for symbol in string if symbol not in nullable(grammar)]
        return next((s for s in solid if not grammar.is_nonterminal(s)), solid[0])

    if len(symbols) > 1 or not grammar.is_nonterminal(symbols[0]):
        return f"{spell(symbols)} does not derive ε, because {obstacle(symbols)} cannot be empty."
    clauses = (f"{obstacle(r.right)} (rule {r.number})" for r in grammar.alternatives[symbols[0]])
    return (
        f"{symbols[0]} does not derive ε, because each of its rules has a symbol that cannot be "
        f"empty: {_argued(clauses)}."
    )


def why_in_first(grammar: Grammar, symbols: Sequence[str], terminal: str) -> str:
    """The terminal, which may be ε, must be in FIRST of the string."""
    if terminal == EPSILON:
        return why_nullable(grammar, symbols)
    chain = first_reason(grammar, symbols, terminal)
    if chain is None:
        raise ValueError(f"{terminal} is not in FIRST({spell(symbols)})")
    skipped = symbols[: symbols.index(chain[0].production.left if chain else terminal)]
    clauses = [f"{spell(skipped)} can be empty"] if skipped else []
    clauses += _beginnings(chain) or [f"{terminal} comes {'next' if skipped else 'first'}"]
    return f"{terminal} is in FIRST({spell(symbols)}) because {_argued(clauses)}."


def _offer(grammar: Grammar, symbols: Sequence[str]) -> str:
    """What a string can begin with."""
    return _argued(
        (
            f"FIRST({symbol}) = {braced(grammar, first_of(grammar, [symbol]) - {EPSILON})}"
            if grammar.is_nonterminal(symbol)
            else symbol
            for symbol in leading_symbols(grammar, symbols)
        ),
        "or",
    )


def why_not_in_first(grammar: Grammar, symbols: Sequence[str], terminal: str) -> str:
    if terminal == EPSILON:
        return why_not_nullable(grammar, symbols)
    claim = f"{terminal} is not in FIRST({spell(symbols)})"
    if terminal == END:
        return f"{claim}: the end marker is no part of what a rule derives."
    if grammar.is_nonterminal(terminal):
        return f"{claim}: it is a nonterminal, and the set holds terminals."
    if len(symbols) == 1 and grammar.is_nonterminal(symbols[0]):
        clauses = [
            f"rule {r.number} " + (f"gives {_offer(grammar, r.right)}" if r.right else "is empty")
            for r in grammar.alternatives[symbols[0]]
        ]
        return f"{claim}: {_argued(clauses)}."
    if not symbols:
        return f"{claim}: the empty string begins with no terminal."
    return f"{claim}: that begins only with {_offer(grammar, symbols)}."


def why_in_follow(grammar: Grammar, nonterminal: str, terminal: str) -> str:
    """The terminal must be in FOLLOW of the nonterminal."""
    reason = follow_reason(grammar, nonterminal, terminal)
    if reason is None:
        raise ValueError(f"{terminal} is not in FOLLOW({nonterminal})")
    clauses = [
        f"{use.production.left} ends in {use.symbol} {_cited(use, use.after)}"
        for use in reason.inherited
    ]
    if (source := reason.source) is None:
        start = reason.inherited[-1].production.left if reason.inherited else nonterminal
        clauses.append(f"{start} is the start symbol")
    else:
        chain = first_reason(grammar, source.after, terminal) or ()
        follower = chain[0].production.left if chain else terminal
        skipped = source.after[: source.after.index(follower)]
        clauses.append(f"{follower} follows {source.symbol} {_cited(source, skipped)}")
        clauses += _beginnings(chain)
    return f"{terminal} is in FOLLOW({nonterminal}) because {_argued(clauses)}."


def why_not_in_follow(grammar: Grammar, nonterminal: str, terminal: str) -> str:
    claim = f"{terminal} is not in FOLLOW({nonterminal})"
    if terminal == EPSILON:
        return f"{claim}: the empty string is not input, so it follows nothing."
    if grammar.is_nonterminal(terminal):
        return f"{claim}: it is a nonterminal, and the set holds terminals."
    if nonterminal not in reachable(grammar):
        return f"{claim}: no derivation from {grammar.start} reaches {nonterminal}."
    is_start = nonterminal in (grammar.start, grammar.augmented_start)
    clauses = [f"being the start symbol gives {END}"] if is_start else []
    for use in uses(grammar)[nonterminal]:
        left = use.production.left
        offers = [_offer(grammar, use.after)] if use.after else []
        if can_end(grammar, use) and left != nonterminal:
            offers.append(f"FOLLOW({left}) = {braced(grammar, follow_sets(grammar)[left])}")
        clauses.append(f"rule {use.production.number} gives {' or '.join(offers) or 'nothing new'}")
    return f"{claim}: {_argued(clauses)}."
