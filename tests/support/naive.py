"""The textbook constructions, written as plainly as possible and sharing no code with the engine.

A grammar here is a list of (left, right) pairs whose first left side is the start symbol. Rule 0,
START -> that symbol, is added. An item is (rule, dot, lookahead), with lookahead None in LR(0).
"""

START = "START'"


class Naive:
    def __init__(self, rules):
        self.rules = [(START, (rules[0][0],))] + [(left, tuple(right)) for left, right in rules]
        self.nonterminals = list(dict.fromkeys(left for left, _ in self.rules))
        self.terminals = sorted({s for _, right in rules for s in right} - set(self.nonterminals))
        self.first = {n: set() for n in self.nonterminals}
        while self._grow(self.first, [(a, self.first_of(right)) for a, right in self.rules]):
            pass
        self.follow = {n: set() for n in self.nonterminals}
        self.follow[START].add("$")
        while self._grow(self.follow, self._follow_facts()):
            pass

    @classmethod
    def of(cls, grammar):
        """From anything whose str() is plain form."""
        pairs = [line.split(" -> ") for line in str(grammar).splitlines()]
        return cls([(left, [s for s in right.split() if s != "ε"]) for left, right in pairs])

    @staticmethod
    def _grow(sets, facts):
        grew = False
        for name, more in facts:
            grew |= not more <= sets[name]
            sets[name] |= more
        return grew

    def first_of(self, symbols):
        found = set()
        for symbol in symbols:
            first = self.first.get(symbol, {symbol})
            found |= first - {"ε"}
            if "ε" not in first:
                return found
        return found | {"ε"}

    def reachable(self):
        found = {START}
        for _ in self.nonterminals:
            found |= {s for left, right in self.rules if left in found for s in right}
        return found

    def _follow_facts(self):
        facts, reachable = [], self.reachable()
        for left, right in self.rules:
            for index, symbol in enumerate(right):
                if symbol in self.first and left in reachable:
                    rest = self.first_of(right[index + 1 :])
                    facts.append((symbol, rest - {"ε"}))
                    if "ε" in rest:
                        facts.append((symbol, set(self.follow[left])))
        return facts

    def is_cyclic(self):
        derives = {
            (left, symbol)
            for left, right in self.rules
            for index, symbol in enumerate(right)
            if "ε" in self.first_of(right[:index] + right[index + 1 :])
        }
        for _ in self.nonterminals:
            derives |= {(a, d) for a, b in derives for c, d in derives if b == c}
        return any(a == b for a, b in derives)

    def ll1_table(self):
        """{(nonterminal, lookahead): rule numbers}"""
        table = {}
        for number, (left, right) in list(enumerate(self.rules))[1:]:
            first = self.first_of(right)
            for symbol in first - {"ε"} | (self.follow[left] if "ε" in first else set()):
                table.setdefault((left, symbol), set()).add(number)
        return table

    def closure(self, items):
        found, waiting = set(items), list(items)
        while waiting:
            rule, dot, lookahead = waiting.pop()
            right = self.rules[rule][1]
            for number, (left, _) in enumerate(self.rules):
                if right[dot : dot + 1] == (left,):
                    rest = (*right[dot + 1 :], lookahead)
                    for symbol in [None] if lookahead is None else self.first_of(rest):
                        if (number, 0, symbol) not in found:
                            found.add((number, 0, symbol))
                            waiting.append((number, 0, symbol))
        return frozenset(found)

    def collection(self, method):
        """The item sets, and {(state, symbol): state}."""
        states = [self.closure({(0, 0, "$" if method in ("lalr", "clr") else None)})]
        goto = {}
        for number, state in enumerate(states):
            for symbol in self.terminals + self.nonterminals:
                moved = {
                    (rule, dot + 1, lookahead)
                    for rule, dot, lookahead in state
                    if self.rules[rule][1][dot : dot + 1] == (symbol,)
                }
                if moved:
                    target = self.closure(moved)
                    if target not in states:
                        states.append(target)
                    goto[number, symbol] = states.index(target)
        if method != "lalr":
            return states, goto
        cores = [frozenset(item[:2] for item in state) for state in states]
        distinct = list(dict.fromkeys(cores))
        merged = [distinct.index(core) for core in cores]
        return (
            [
                frozenset().union(*(s for s, m in zip(states, merged, strict=True) if m == number))
                for number in range(len(distinct))
            ],
            {(merged[state], symbol): merged[target] for (state, symbol), target in goto.items()},
        )

    def lr_table(self, method):
        """A list of rows, each {symbol: set of "s3", "r2", "acc" or "4"}."""
        states, goto = self.collection(method)
        rows = [{} for _ in states]
        for (state, symbol), target in goto.items():
            rows[state][symbol] = {f"s{target}" if symbol in self.terminals else str(target)}
        for row, state in zip(rows, states, strict=True):
            for rule, dot, lookahead in state:
                left, right = self.rules[rule]
                if dot < len(right):
                    continue
                if rule == 0:
                    columns = ["$"]
                elif method == "lr0":
                    columns = [*self.terminals, "$"]
                else:
                    columns = self.follow[left] if method == "slr" else [lookahead]
                for symbol in columns:
                    row.setdefault(symbol, set()).add(f"r{rule}" if rule else "acc")
        return rows

    def is_in(self, name):
        if self.is_cyclic():
            return False
        if name == "ll1":
            return all(len(cell) == 1 for cell in self.ll1_table().values())
        return all(len(cell) == 1 for row in self.lr_table(name) for cell in row.values())

    def tightest(self):
        return next((m for m in ("lr0", "slr", "lalr", "clr") if self.is_in(m)), "not-lr1")
