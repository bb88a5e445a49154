"""Where a walk starts.

Random rules are seldom LALR(1) without being SLR(1), and almost never LR(1) without being LALR(1).
So those walks start from small examples of the ways in which it can happen, and drift from there.
"""

from random import Random

from grader.generator.edits import Rules, drawn, parsed
from grader.generator.request import Request

# A terminal follows a nonterminal in one context, and is shifted or follows a rival in another.
_FOLLOW_TOO_WIDE_LL1 = ("S=AaAb|BbBa A=cA| B=d|", "S=Aa|bAc|Bc A=dA| B=f|", "S=Ab|aAc|cS A=dA|")
_FOLLOW_TOO_WIDE = (
    *_FOLLOW_TOO_WIDE_LL1,
    "S=AaB|B A=bB|c B=A|d",
    "S=aAb|Ac|db A=d|fA",
    "S=Aa|bA A=bA|c",
    "S=AaA|b A=cA|b",
    "S=Aa|Bb|cAb A=d|fA B=d|g",
    "S=aAb|cA|cdb A=d|Af",
    "S=AaAb|b A=Ac|",
    "S=aB|bAc A=d|fA B=A|dc",
    "S=SaA|b|Ac A=b|dAf",
)

# Two contexts tell two equal handles apart by opposite lookaheads.
_CROSSED = (
    "S=aAc|aBd|bAd|bBc A=f B=f",
    "S=Aa|Bb|cAb|cBa A=d B=d",
    "S=A|Ba|bAa|bB A=c B=c",
    "S=aA|aBc|bAc|bB A=d B=d",
    "S=Aa|Bb|cC C=Ab|Ba A=d B=d",
    "S=aAc|bAd|aBd|bB A=f B=f",
    "S=AB|Ca|bAa|bCB A=c C=c B=d|f",
    "S=Aa|Bb|cAb|cBd A=f|Ag B=f",
    "S=aAb|aB|Bb|Ac A=dA|f B=dB|f",
)
_CROSSED_LL1 = ("S=aC|Ab|Bc C=Ac|Bb A=D B=D D=",)

# Expressions in levels, with infix, prefix and postfix operators and brackets.
_LAYERED = (
    "S=SaA|A A=AbB|B B=cSd|f",
    "S=SaA|A A=BbA|B B=cB|d",
    "S=AaS|A A=bA|cSd|f",
    "S=AaA|A A=AbB|B B=Bc|d|f",
    "S=SaA|SbA|A A=cSd|f",
    "S=aAb|c A=AdS|S",
    "S=SaA|A A=AbSc|d|f",
)


def origin(request: Request, random: Random, failures: int) -> Rules:
    """After a failed climb, every second start is random: the examples may not suit the limits."""
    ll1 = request.limits.get("ll1")
    examples = {
        "lalr": _FOLLOW_TOO_WIDE_LL1 if ll1 else _FOLLOW_TOO_WIDE,
        "clr": _CROSSED_LL1 if ll1 else _CROSSED,
        "operator": _LAYERED,
    }.get(request.target)
    if examples and (failures % 2 == 0 or request.target == "clr"):
        return parsed(random.choice(examples))
    sizes = (request.bounds[size] for size in ("nonterminals", "rules"))
    return drawn(random, *(random.randint(max(1, low), min(high, low + 6)) for low, high in sizes))
