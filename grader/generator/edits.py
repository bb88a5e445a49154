"""Rules before their symbols have names, and the small changes that a walk makes to them."""

from collections.abc import Callable
from random import Random

# Nonterminals are single capitals and terminals single small letters, so a right side is a string.
Rules = tuple[tuple[str, str], ...]
_Draft = list[tuple[str, str]]

# Without e, which is often ε; r and s, which are actions; I, which is a state; and l and o.
NONTERMINALS = "SABCDFGHJKLM"
TERMINALS = "abcdfghkmnpqtuvw"

# The forms that the rules of real grammars take, by weight. `t` is any terminal, `N` any
# nonterminal and `L` the rule's own left side.
_FORMS = {
    8: ["t"],
    5: ["tN", "tNt", ""],
    3: ["N", "Nt", "NN", "NtN", "tL", "LtN", "NtL"],
    2: ["Lt", "tNL", "tNN"],
    1: ["tt", "LN", "NL", "LtL", "NNt", "NNN", "tNtN", "NtNt"],
}
_IDIOMS = [form for weight, forms in _FORMS.items() for form in forms * weight]


def tidy(draft: _Draft) -> Rules:
    """The reachable rules, each once, in the order and with the letters in which they are read."""
    grouped: dict[str, list[str]] = {}
    for left, right in dict.fromkeys(draft):
        grouped.setdefault(left, []).append(right)
    lefts, terminals = ["S"], ""
    for left in lefts:
        if left not in grouped:
            return ()
        grouped[left].sort(key=len, reverse=True)
        for symbol in "".join(grouped[left]):
            if symbol.islower():
                terminals += symbol * (symbol not in terminals)
            elif symbol not in lefts:
                lefts.append(symbol)
    rules = [(left, right) for left in lefts for right in grouped[left]]
    old, new = "".join(lefts) + terminals, NONTERMINALS[: len(lefts)] + TERMINALS[: len(terminals)]
    if old != new:
        names = str.maketrans(old, new)
        rules = [(left.translate(names), right.translate(names)) for left, right in rules]
    return tuple(rules)


class Editor:
    """Makes one random change to some rules."""

    def __init__(self, rules: Rules, random: Random) -> None:
        self.draft, self.random = list(rules), random
        self.lefts = list(dict(rules))
        self.used = len(set("".join([right for _, right in rules])).difference(NONTERMINALS))
        self.index = random.randrange(len(rules))
        self.left, self.right = rules[self.index]

    def terminal(self) -> str:
        """One that is in use, or the next that is not."""
        if self.used < len(TERMINALS) and (not self.used or self.random.random() < 0.3):
            self.used += 1
            return TERMINALS[self.used - 1]
        return TERMINALS[self.random.randrange(self.used)]

    def symbol(self) -> str:
        return self.terminal() if self.random.random() < 0.55 else self.random.choice(self.lefts)

    def idiom(self, left: str) -> str:
        form = self.random.choice(_IDIOMS)
        return "".join(
            self.terminal() if s == "t" else left if s == "L" else self.random.choice(self.lefts)
            for s in form
        )

    def span(self, length: int) -> tuple[str, str, str]:
        """The chosen right side, cut around a random stretch of at most that length."""
        at = self.random.randint(0, max(0, len(self.right) - length))
        return self.right[:at], self.right[at : at + length], self.right[at + length :]

    def rewrite(self, right: str) -> None:
        """Sometimes equal right sides change together, which keeps a reduce/reduce conflict."""
        self.draft[self.index] = self.left, right
        if self.random.random() < 0.6:
            self.draft = [(left, right if old == self.right else old) for left, old in self.draft]

    def replace_symbol(self) -> None:
        before, _, after = self.span(1)
        self.rewrite(before + self.symbol() + after)

    def insert_symbol(self) -> None:
        before, _, after = self.span(0)
        self.rewrite(before + self.symbol() + after)

    def delete_symbol(self) -> None:
        before, _, after = self.span(1)
        self.rewrite(before + after)

    def replace_rule(self) -> None:
        self.rewrite(self.idiom(self.left))

    def add_rule(self) -> None:
        left = self.random.choice(self.lefts)
        self.draft.append((left, self.idiom(left)))

    def delete_rule(self) -> None:
        del self.draft[self.index]

    def move_rule(self) -> None:
        self.draft[self.index] = self.random.choice(self.lefts), self.right

    def add_nonterminal(self) -> None:
        """Moves a stretch of a right side into a new nonterminal, with a second alternative."""
        if len(self.lefts) < len(NONTERMINALS):
            new = NONTERMINALS[len(self.lefts)]
            self.lefts.append(new)
            before, middle, after = self.span(self.random.randint(1, 2))
            self.rewrite(before + new + after)
            self.draft += [(new, middle), (new, self.idiom(new))]

    def add_start(self) -> None:
        """Puts the whole grammar under a new start symbol."""
        if len(self.lefts) < len(NONTERMINALS):
            new = NONTERMINALS[len(self.lefts)]
            self.draft = [(a.replace("S", new), b.replace("S", new)) for a, b in self.draft]
            self.lefts = [new]
            self.draft += [("S", self.idiom("S")) for _ in range(self.random.randint(1, 2))]

    def change_everywhere(self) -> None:
        """Puts one symbol in the place of another on every right side."""
        if old := self.span(1)[1]:
            new = self.symbol()
            self.draft = [(left, right.replace(old, new)) for left, right in self.draft]


_WEIGHTS: dict[Callable[[Editor], None], int] = {
    Editor.replace_symbol: 5,
    Editor.insert_symbol: 3,
    Editor.delete_symbol: 3,
    Editor.replace_rule: 4,
    Editor.add_rule: 4,
    Editor.delete_rule: 2,
    Editor.move_rule: 1,
    Editor.add_nonterminal: 2,
    Editor.add_start: 1,
    Editor.change_everywhere: 1,
}
_EDITS = [edit for edit, weight in _WEIGHTS.items() for _ in range(weight)]


def edited(rules: Rules, random: Random) -> Rules:
    """The rules after one change. Empty if a nonterminal is left without a rule."""
    editor = Editor(rules, random)
    random.choice(_EDITS)(editor)
    return tidy(editor.draft)


def drawn(random: Random, nonterminals: int, rules: int) -> Rules:
    """Random rules, at least two for each nonterminal but the first, where there are enough."""
    lefts = NONTERMINALS[:nonterminals]
    editor = Editor(tuple((left, "") for left in lefts), random)
    chosen = (lefts + lefts[::-1] + "".join(random.choices(lefts, k=rules)))[:rules]
    return tidy([(left, editor.idiom(left)) for left in chosen])


def parsed(text: str) -> Rules:
    """From `S=aSb|c A=|d`."""
    groups = (group.split("=") for group in text.split())
    return tidy([(left, right) for left, rights in groups for right in rights.split("|")])
