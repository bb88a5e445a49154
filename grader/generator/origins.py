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
    "S=aSb|acd|fSd|c",
)

# Two contexts tell two equal handles apart by opposite lookaheads.
_CROSSED = (
    "S=aAc|aBd|bAd|bBc A=f|gS B=f",
    "S=Aa|Bb|cAb|cBa A=d|Af B=d",
    "S=A|Ba|bAa|bB A=c|dA B=c",
    "S=aA|aBc|bAc|bB A=d|Af B=d",
    "S=Aa|Bb|cC C=Ab|Ba|fS A=d B=d",
    "S=AB|Ca|bAa|bCB A=c C=c B=d|fS",
    "S=Aa|Bb|cAb|cBd A=f|Ag B=f",
    "S=aAb|aB|Bb|Ac A=dA|f B=dB|f",
    "S=aAa|Ab|Ba A=c|d B=aBf|d",
    "S=aAb|AB|Bb A=aBc|Ad|f B=f",
    "S=Aa|B A=b B=ABa|AcB|b",
    "S=SA|c A=aBb|aC|Cb|B B=d C=d",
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
    sizes = []
    # Larger random rules would be in no class. A climb grows what it needs.
    for size, ceiling in (("nonterminals", 4), ("rules", 9)):
        least, most = (min(bound, ceiling) for bound in request.bounds[size])
        sizes.append(random.randint(min(max(1, least), most, ceiling - 2), most))
    return drawn(random, *sizes)
