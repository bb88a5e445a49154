"""How fast and how well LR tables are marked: python -m benchmarks.marking [GRAMMAR_PATH]

Times are CPU times. The students are the tests' simulated ones, on seeded random grammars.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random
from statistics import mean, median

import grader
from grader.engine.automata import METHODS, automaton
from grader.engine.tables import lr_table
from grader.kinds.part import Part
from grader.notation.grammars import read_grammar
from tests.support import lr_rates, lr_students
from tests.support.grammars import EXPRESSION, build, random_grammars
from tests.support.naive import Naive
from tests.support.tables import as_tsv, classroom_tables, renumber, slip


def handed_in(grammar, method, random, slips):
    rows = [
        {symbol: set(map(str, cell)) for symbol, cell in row.items()}
        for row in lr_table(grammar, method).rows
    ]
    table, _ = renumber(rows, random)
    naive = Naive([(rule.left, rule.right) for rule in grammar.rules])
    slip(table, naive, random, slips)
    return as_tsv(table, naive)


def milliseconds(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return 1000 * (time.process_time() - start)


def marking_times(grammar, method, answers):
    """As for a class: one exercise, and a different answer each time."""
    part, random = Part(grammar, f"{method}-table"), Random(str(grammar))
    texts = [handed_in(grammar, method, random, 3) for _ in range(answers + 1)]
    return [milliseconds(part.mark, text) for text in texts][1:]


def growth():
    print("Read and mark a renumbered table with three slips, reasons included (ms)")
    times = [
        found
        for method in METHODS
        for grammar, *_ in classroom_tables(method, 15, "times", states=(19, 21))
        for found in marking_times(grammar, method, 8)
    ]
    print(f"   20 states: median {median(times):6.1f}, mean {mean(times):6.1f}")
    for size in (50, 100, 200):
        grammars = random_grammars(
            10,
            size,
            lambda grammar, size=size: abs(len(automaton(grammar, "clr")) - size) <= size / 20,
            nonterminals=10,
            terminals=8,
        )
        times = [found for grammar in grammars for found in marking_times(grammar, "clr", 4)]
        print(f"  {size:3} states: median {median(times):6.1f}, mean {mean(times):6.1f}")


def large_grammar(path):
    text = path.read_bytes()
    grammar = read_grammar(text).grammar
    print(f"{path.name}, renumbered, from grammar text to report (ms)")
    for method in ("lalr", "clr"):
        for slips in (0, 3):
            answer = handed_in(grammar, method, Random(0), slips)
            start = time.process_time()
            report = grader.grade(text, f"{method}-table", answer)
            print(
                f"  {method}, {len(automaton(grammar, method)):,} states, {slips} slips: "
                f"{1000 * (time.process_time() - start):.0f}, {len(report.findings)} cells blamed"
            )


def whole_process():
    with tempfile.TemporaryDirectory() as folder:
        grammar, answer = Path(folder, "grammar.txt"), Path(folder, "answer.tsv")
        grammar.write_text(EXPRESSION)
        answer.write_text(handed_in(build(EXPRESSION), "clr", Random(0), 3))
        command = [sys.executable, "-m", "grader", "grade", grammar, answer, "--kind", "clr-table"]
        # As for an installed package, the bytecode is there after the first run.
        environment = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
        used, waited = [], []
        for _ in range(7):
            before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
            subprocess.run(command, check=True, capture_output=True, env=environment)
            waited.append(time.perf_counter() - start)
            used.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2]))
    print(f"parsegrade grade, 22 states: {median(used):.2f} s CPU, {median(waited):.2f} s elapsed")


def rates(sample):
    counts = lr_rates.three_slips(sample)
    print(f"Three slips in each of {counts['tables']:,} tables of 8 to 30 states")
    print(f"  at most three cells blamed: {counts['at_most_three'] / counts['tables']:.2%}")
    print(f"  exactly those three: {counts['exactly_those'] / counts['tables']:.2%}")
    print(f"  slips given a name: {counts['named'] / counts['findings']:.2%}")
    tried, named = lr_rates.item_slips(sample // 2)
    print(f"One slip in each of {tried:,} item sets, given a name: {named / tried:.2%}")
    for what, report_on, cases in (
        ("tables", lr_rates.table_report, lr_students.TABLE_MISTAKES),
        ("item sets", lr_rates.items_report, lr_students.ITEM_MISTAKES),
    ):
        print(f"Mistakes named in {what}, where they change the answer")
        for case in cases:
            changed, told = lr_rates.recognition(report_on, case, sample // 3)
            print(f"  {case[0]:22} {case[1]:4} {told / changed:7.1%} of {changed}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammar", nargs="?", type=Path, help="a large grammar, such as C11's")
    parser.add_argument("--sample", type=int, default=1000, help="tables of each method; 0 skips")
    arguments = parser.parse_args()
    growth()
    if arguments.grammar:
        large_grammar(arguments.grammar)
    whole_process()
    if arguments.sample:
        rates(arguments.sample)


if __name__ == "__main__":
    main()
