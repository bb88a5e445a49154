"""The spellings of the three precedence relations."""

import re

from grader.engine.operators import EQUALS, TAKES, YIELDS
from grader.notation.markup import any_of

_DOTS = ("•", ".", " •", " .")
RELATION_SIGNS = {
    **dict.fromkeys((YIELDS, "<", "≺", "≮", *(f"<{dot}" for dot in _DOTS), ".<", "•<"), YIELDS),
    **dict.fromkeys((TAKES, ">", "≻", "≯", *(f"{dot[::-1]}>" for dot in _DOTS), ">.", ">•"), TAKES),
    **dict.fromkeys((EQUALS, "=", "≑", "≖", "≗", "=•", "=.", "•=", ".=", "=\u0307", "=="), EQUALS),
}
RELATION_SIGN = re.compile(any_of(RELATION_SIGNS))
