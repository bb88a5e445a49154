"""Right tables and item sets, from the naive construction, in a random mix of people's habits."""

from random import Random

from tests.support.containers import CONTAINERS, TEXTS, saved
from tests.support.tables import renumber


class Hand:
    """One writer's habits. No spelling is used that is also a symbol of the grammar."""

    def __init__(self, naive, random):
        self.naive, self.random = naive, random
        self.symbols = {*naive.terminals, *naive.nonterminals}
        self.arrow = self.pick(" -> ", "->", " → ", "→", " ::= ", " --> ")
        self.epsilon = self.pick("ε", "ε", "λ", "epsilon", "ϵ", "€")
        self.end = self.pick("$", "$", "#", "⊥", "EOF")
        self.dot = self.pick(".", "•", "·", "●")
        self.state = self.pick("{}", "{}", "I{}", "I_{}", "q{}", "I({})")
        plain = all(len(symbol) == 1 and symbol.isalpha() for symbol in naive.terminals)
        self.space = self.pick(" ", "") if plain else " "

    def pick(self, *spellings):
        return self.random.choice([s for s in spellings if s.strip() not in self.symbols])

    def symbol(self, symbol):
        return self.end if symbol == "$" else symbol

    def left(self, rule):
        return self.naive.rules[rule][0] if rule else self.naive.rules[0][1][0] + "'"

    def right(self, rule):
        return self.space.join(self.naive.rules[rule][1]) or self.epsilon

    def production(self, rule):
        return self.left(rule) + self.arrow + self.right(rule)

    def item(self, rule, dot):
        right = self.naive.rules[rule][1]
        return (
            self.left(rule) + self.arrow + self.space.join((*right[:dot], self.dot, *right[dot:]))
        )

    def shuffled(self, things):
        return self.random.sample(list(things), len(things))

    def joint(self, container, *joints):
        return self.pick(*joints, *["\n"] * (container != "aligned"))


def written_lr_table(naive, method, container, random):
    hand = Hand(naive, random)
    table, _ = renumber(naive.lr_table(method), random)
    shift = hand.pick("s{}", "s{}", "S{}", "d{}", "shift {}", "s({})", "S_{}")
    reduce = hand.pick("r{}", "r{}", "R{}", "R({})", "reduce {}", "r({1})", "{1}")
    reduce = reduce.replace("{}", "{0}")
    accept = random.choice(["acc", "Accept", "ACC", "OK", "acepta"])
    goto, blank = hand.pick("{}", hand.state, "g{}"), hand.pick("", "", "", "-", "error", "—")
    joint = hand.joint(container, "/", ",", " / ", ", ", " or ")

    def action(text):
        if text[0] == "r":
            return reduce.format(text[1:], hand.production(int(text[1:])))
        return (
            accept
            if text == "acc"
            else (shift if text[0] == "s" else goto).format(text.lstrip("s"))
        )

    parts = [
        ("ACTION", hand.shuffled([*naive.terminals, "$"])),
        ("GOTO", hand.shuffled(naive.nonterminals[1:])),
    ]
    corner = hand.pick("State", "", "Estado", "Zustand", "St")

    def written(parts, grouped):
        columns = [symbol for _, symbols in parts for symbol in symbols]
        rows = [[corner, *map(hand.symbol, columns)]]
        for name, row in table.items():
            cells = [
                joint.join(map(action, hand.shuffled(sorted(row.get(s, ()))))) for s in columns
            ]
            rows.append([hand.state.format(name), *(cell or blank for cell in cells)])
        groups = [("", 1), *((title, len(symbols)) for title, symbols in parts)] if grouped else []
        return CONTAINERS[container](rows, groups, Random(style))

    style, grouped = random.random(), random.random() < 0.5
    if container in TEXTS and random.random() < 0.2:
        return saved("\n\n".join(written([part], grouped) for part in parts), random)
    return saved(written(hand.shuffled(parts) if random.random() < 0.2 else parts, grouped), random)


def written_ll1_table(naive, container, random):
    hand, table = Hand(naive, random), naive.ll1_table()
    spellings = [hand.production, hand.production, hand.right]
    spell = random.choice(spellings + [str] * hand.symbols.isdisjoint("0123456789"))
    joint = "\n" if container != "aligned" and not hand.symbols.isdisjoint(",/;") else None
    joint = joint or hand.joint(container, " / ", ", ", "; ", " or ")
    blank, columns = hand.pick("", "", "-", "error"), hand.shuffled([*naive.terminals, "$"])
    rows = [[hand.pick("", "Nonterminal", "M"), *map(hand.symbol, columns)]]
    for left in hand.shuffled(naive.nonterminals[1:]):
        cells = [joint.join(map(spell, sorted(table.get((left, s), ())))) for s in columns]
        rows.append([left, *(cell or blank for cell in cells)])
    groups = [("", 1), ("Input symbol", len(columns))] if random.random() < 0.3 else []
    return saved(CONTAINERS[container](rows, groups, random), random)


def _item_texts(hand, state, bracket, joint):
    lookaheads = {}
    for rule, dot, lookahead in sorted(state):
        lookaheads.setdefault((rule, dot), []).extend([hand.symbol(lookahead)] if lookahead else [])
    for core, symbols in hand.shuffled(lookaheads.items()):
        for listed in [[s] for s in symbols] if joint is None and symbols else [symbols]:
            tail = ", " + (joint or "").join(listed) if listed else ""
            yield bracket.format(hand.item(*core) + tail)


def written_item_sets(naive, method, container, random):
    """`container` may also be `lines`, which has several layouts of its own."""
    hand = Hand(naive, random)
    states, goto = naive.collection(method)
    names = [hand.state.format(n) for n in random.sample(range(3 * len(states)), len(states))]
    bracket = hand.pick("{}", "[{}]")
    # With a space between them, a / b would be three lookaheads or two.
    joints = ["/", " / ", " | ", ", ", *[" "] * hand.symbols.isdisjoint("/|,;")]
    joint = random.choice([None, random.choice(joints)])
    items = [list(_item_texts(hand, state, bracket, joint)) for state in states]
    order = hand.shuffled(range(len(states)))
    moves = [
        [(s, names[to]) for (at, s), to in goto.items() if at == n] for n in range(len(states))
    ]
    if container != "lines":
        between, move = hand.pick("\n", "\n", "; "), hand.pick("{}: {}", "{} -> {}")
        rows = [["State", "Items", "Goto"]]
        for n in order:
            own = "\n".join(move.format(*pair) for pair in moves[n])
            rows.append([names[n], between.join(items[n]), own])
        return saved(CONTAINERS[container](rows, [], random), random)
    layout = random.choice(["below", "beside", "braces"])
    heading = hand.pick("{}:", "State {}", "{} =", "State = {}") if layout == "below" else "{}:"
    where = random.choice(["heading", "within", "list"])
    lines = []
    for n in order:
        entered = [f"goto({names[at]}, {s})" for (at, s), to in goto.items() if to == n]
        name = " = ".join([names[n], *entered * (where == "heading")])
        if layout == "braces":
            lines.append(f"{name} = {{ {hand.pick(', ', '; ', '  ').join(items[n])} }}")
        elif layout == "beside":
            lines += [f"{name}: {items[n][0]}", *(f"    {item}" for item in items[n][1:])]
        else:
            lines += ["", heading.format(name), *items[n]]
        lines += [f"  on {s} goto {to}" for s, to in moves[n] if where == "within"]
    lines += [
        f"GOTO({names[n]}, {s}) = {to}" for n in order for s, to in moves[n] if where == "list"
    ]
    return saved("\n".join(lines), random)
