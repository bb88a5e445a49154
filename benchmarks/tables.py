"""From a yacc grammar's text to a finished LR table, beside PLY, Lark and GNU Bison.

    python -m benchmarks.tables GRAMMAR [--repeats N]

Every figure is the median of CPU time, and no run reuses anything from another. A Bison run also
starts a process and writes a parser. PLY and Lark are given the same rules in their own notations.
"""

import argparse
import gc
import resource
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any

from grader.engine.automata import Method
from grader.engine.grammar import Grammar
from grader.engine.tables import lr_table
from grader.notation.grammars import read_grammar

# Method, rival, and how many times as fast Parsegrade is to be.
TARGETS = (("lalr", "PLY", 5), ("lalr", "Lark", 5), ("lalr", "Bison", 2), ("clr", "Bison", 3))
MAX_MEGABYTES = 300

Run = Callable[[], int | None]  # Builds a table, and gives its number of states if it can tell.


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def ours(text: str, method: Method) -> int:
    return len(lr_table(read_grammar(text).grammar, method).rows)


def plain_names(grammar: Grammar) -> dict[str, str]:
    """Names that all three tools accept."""
    names = {symbol: f"T{index}" for index, symbol in enumerate(grammar.terminals)}
    return names | {symbol: f"n{index}" for index, symbol in enumerate(grammar.nonterminals)}


def written(grammar: Grammar) -> list[str]:
    """A line `left : one | other` for each nonterminal."""
    names = plain_names(grammar)
    return [
        f"{names[left]} : "
        + " | ".join(" ".join(map(names.__getitem__, r.right)) for r in grammar.alternatives[left])
        for left in grammar.nonterminals
    ]


def tokens(grammar: Grammar) -> list[str]:
    return list(plain_names(grammar).values())[: len(grammar.terminals)]


def ply_run(grammar: Grammar) -> Run:
    from ply import yacc

    def p_rules(production: Any) -> None:
        pass

    p_rules.__doc__ = "\n".join(written(grammar)).replace(" | ", "\n| ")
    module = ModuleType("rules")
    vars(module).update(__file__=__file__, tokens=tokens(grammar), p_rules=p_rules)
    start, quiet = plain_names(grammar)[grammar.start], yacc.NullLogger()
    return lambda: len(
        yacc.yacc(
            module=module, start=start, debug=False, write_tables=False, errorlog=quiet
        ).action
    )


def lark_run(grammar: Grammar) -> Run:
    from lark import Lark

    text = "\n".join([*written(grammar), f"%declare {' '.join(tokens(grammar))}"])
    start = plain_names(grammar)[grammar.start]

    def run() -> int:
        parser = Lark(text, parser="lalr", lexer="basic", start=start, cache=False)
        return len(parser.parser.parser._parse_table.states)

    return run


def bison_run(grammar: Grammar, lr_type: str, folder: Path) -> Run:
    head = [f"%token {' '.join(tokens(grammar))}", f"%start {plain_names(grammar)[grammar.start]}"]
    (folder / "g.y").write_text("\n".join([*head, "%%", *written(grammar)]))

    def run() -> None:
        subprocess.run(["bison", "-Wnone", f"-Dlr.type={lr_type}", "g.y"], cwd=folder, check=True)

    return run


def peak_megabytes(path: Path) -> float:
    """Of a fresh process that builds the canonical table, the interpreter included."""
    code = (
        "import sys, pathlib, benchmarks.tables as b\n"
        "b.ours(pathlib.Path(sys.argv[1]).read_text(encoding='utf-8'), 'clr')\n"
        "print(b.resource.getrusage(b.resource.RUSAGE_SELF).ru_maxrss)"
    )
    peak = int(subprocess.check_output([sys.executable, "-c", code, path]))
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("grammar", type=Path)
    parser.add_argument("--repeats", type=int, default=7)
    arguments = parser.parse_args()
    if not shutil.which("bison"):
        parser.error("GNU Bison is not installed")
    text = arguments.grammar.read_text(encoding="utf-8")
    grammar = read_grammar(text).grammar
    megabytes = peak_megabytes(arguments.grammar)
    with TemporaryDirectory() as folder:
        runs: dict[tuple[str, str], Run] = {
            ("lalr", "Parsegrade"): partial(ours, text, "lalr"),
            ("lalr", "PLY"): ply_run(grammar),
            ("lalr", "Lark"): lark_run(grammar),
            ("lalr", "Bison"): bison_run(grammar, "lalr", Path(folder)),
            ("clr", "Parsegrade"): partial(ours, text, "clr"),
            ("clr", "Bison"): bison_run(grammar, "canonical-lr", Path(folder)),
        }
        times: dict[tuple[str, str], list[float]] = {name: [] for name in runs}
        states = {}
        # In turns, so that a change in the machine's load falls on all alike.
        for _ in range(arguments.repeats):
            for name, run in runs.items():
                gc.collect()
                began = cpu_seconds()
                states[name] = run()
                times[name].append(cpu_seconds() - began)

    medians = {name: statistics.median(found) for name, found in times.items()}
    print(f"{arguments.grammar.name}: {len(grammar.rules)} rules")
    for (method, tool), median in medians.items():
        count = states[method, tool]
        print(
            f"{method:5}{tool:11}{median * 1000:8.1f} ms" + (f"{count:8} states" if count else "")
        )
    for method, rival, target in TARGETS:
        ratio = medians[method, rival] / medians[method, "Parsegrade"]
        print(f"{method}: {ratio:.1f} times as fast as {rival} (target {target})")
    print(f"clr: {megabytes:.0f} MB at the peak (target under {MAX_MEGABYTES})")


if __name__ == "__main__":
    main()
