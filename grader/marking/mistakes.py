"""The mistakes that have a name. A name is given only where running the mistaken method explains
the student's cells."""

from typing import NamedTuple


class Mistake(NamedTuple):
    title: str  # For an instructor's chart.
    rule: str  # The rule that was broken. It holds for every grammar, so it is safe as a hint.


MISTAKES: dict[str, Mistake] = {
    "end-marker-missing": Mistake(
        "Left $ out of FOLLOW",
        "FOLLOW of the start symbol holds the end marker, which is passed on like any terminal.",
    ),
    "epsilon-in-follow": Mistake(
        "Put ε in FOLLOW",
        "FOLLOW holds only what can come next in the input, and the empty string is not input.",
    ),
    "epsilon-leaked": Mistake(
        "Kept ε in FIRST though only a prefix is nullable",
        "A right side derives the empty string only if every one of its symbols does.",
    ),
    "stopped-at-nullable": Mistake(
        "Did not look past a nullable symbol",
        "When a symbol is nullable, whatever can begin the next symbol counts too.",
    ),
    "follow-not-inherited": Mistake(
        "Did not pass on FOLLOW of the left side",
        "A nonterminal that can end a right side inherits FOLLOW of that rule's left side.",
    ),
    "stopped-early": Mistake(
        "Stopped after one pass",
        "Go through the rules again and again, until one whole pass adds nothing.",
    ),
    "nonterminal-in-set": Mistake(
        "Put a nonterminal in a set",
        "These sets hold terminals: replace a nonterminal by the terminals that it can begin with.",
    ),
    "closure-incomplete": Mistake(
        "Did not close over added items",
        "Closure applies to the items that it adds as well, until there is nothing new to add.",
    ),
    "epsilon-as-symbol": Mistake(
        "Treated ε as a symbol",
        "The empty string is not a symbol: it is never shifted and has no column.",
    ),
    "follow-as-lookahead": Mistake(
        "Used FOLLOW for LR(1) lookaheads",
        "An item's lookaheads are what can follow in this state, which may be less than FOLLOW.",
    ),
    "reduce-everywhere": Mistake(
        "Reduced under every terminal",
        "Only an LR(0) table reduces under every terminal. This one reduces on lookaheads alone.",
    ),
    "states-not-merged": Mistake(
        "Did not merge states with the same core",
        "LALR(1) merges all the states that have the same items apart from their lookaheads.",
    ),
    "states-merged": Mistake(
        "Merged states that differ in lookaheads",
        "Canonical LR(1) keeps states apart when their lookaheads differ.",
    ),
    "lookaheads-not-merged": Mistake(
        "Merged states but kept one state's lookaheads",
        "A merged state has the lookaheads of all the states that went into it.",
    ),
    "conflict-hidden": Mistake(
        "Wrote one action where there are two",
        "A cell holds every entry that the construction puts there, even when they conflict.",
    ),
    "nullable-rule-missed": Mistake(
        "Filled FOLLOW columns only for a literal ε-rule",
        "Every rule whose right side can derive the empty string goes under FOLLOW of its left "
        "side, not only a rule that is written as empty.",
    ),
}
