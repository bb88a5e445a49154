"""State counts and conflicts equal GNU Bison's, with and without declared precedence."""

import re
import subprocess
from random import Random

import pytest

from grader.engine.grammar import Conventions, Grammar, PrecedenceLevel
from grader.engine.tables import lr_table
from tests.support.grammars import random_grammars
from tests.support.programs import require


def with_precedence(grammar, random):
    declared = random.sample(grammar.terminals, random.randint(1, len(grammar.terminals)))
    levels = [
        PrecedenceLevel(random.choice(["left", "right", "nonassoc"]), tuple(declared[i : i + 2]))
        for i in range(0, len(declared), 2)
    ]
    rules = [(r.left, r.right, random.choice([None, None, *declared])) for r in grammar.rules]
    return Grammar.from_rules(rules, precedence=levels)


def run_bison(grammar, lr_type, folder):
    lines = [f"%define lr.type {lr_type}", "%define lr.keep-unreachable-state true"]
    lines += ["%token " + " ".join(grammar.terminals)]
    lines += [f"%{level.associativity} {' '.join(level.symbols)}" for level in grammar.precedence]
    lines += ["%%"]
    lines += [
        f"{rule.left}: {' '.join(rule.right)} {'%prec ' + rule.prec if rule.prec else ''};"
        for rule in grammar.rules
    ]
    (folder / "g.y").write_text("\n".join(lines))
    command = [require("bison", install="bison"), "-Wnone", "--report=solved", "g.y"]
    subprocess.run(command, cwd=folder, check=True, env={"LC_ALL": "C"})
    report = (folder / "g.output").read_text()
    return {
        "states": len(re.findall(r"^State \d+$", report, re.M)),
        "shift/reduce": sum(map(int, re.findall(r"(\d+) shift/reduce", report))),
        "reduce/reduce": sum(map(int, re.findall(r"(\d+) reduce/reduce", report))),
        "settled": sorted(
            re.findall(r"rule (\d+) and token (\w+) resolved as (?:an )?(\w+)", report)
        ),
    }


def counted_as_bison_does(table):
    reductions = [sum(a.kind == "reduce" for a in c.remaining) for c in table.conflicts]
    return {
        "states": len(table.rows),
        "shift/reduce": sum(
            not c.settled and c.remaining[0].kind == "shift" for c in table.conflicts
        ),
        "reduce/reduce": sum(max(count - 1, 0) for count in reductions),
        "settled": sorted(
            (str(ruling.production.number), conflict.symbol, ruling.outcome)
            for conflict in table.conflicts
            for ruling in conflict.rulings
        ),
    }


@pytest.mark.parametrize(("method", "lr_type"), [("lalr", "lalr"), ("clr", "canonical-lr")])
@pytest.mark.parametrize("declared", [False, True])
def test_states_and_conflicts(method, lr_type, declared, tmp_path):
    random = Random(1)
    for grammar in random_grammars(30, seed=f"{method} {declared}"):
        if declared:
            grammar = with_precedence(grammar, random)
        table = lr_table(grammar.with_conventions(Conventions("shift-end-marker")), method)
        ours, theirs = counted_as_bison_does(table), run_bison(grammar, lr_type, tmp_path)
        if any(outcome == "error" for _, _, outcome in ours["settled"]):
            # Bison still counts the reductions that %nonassoc has overridden in such a cell.
            del ours["reduce/reduce"], theirs["reduce/reduce"]
        assert ours == theirs, str(grammar)
