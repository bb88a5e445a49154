"""Fuzzes every reader with seeded mutations of grammars and of written solutions.

    python -m benchmarks.fuzz --minutes 10 [--seed N] [--kind KIND]

It reports anything that is raised but `InputError`, and every slow input. A case depends only on
the seed and its number, so `--case N` repeats one with its traceback.
"""

import contextlib
import io
import itertools
import json
import re
import signal
import time
import traceback
import zipfile
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from random import Random
from typing import Any, NamedTuple

import click
import openpyxl

import grader
from grader.engine.grammar import Grammar
from grader.kinds import KIND_NAMES
from grader.kinds.part import Part
from grader.notation.answers import Source
from grader.notation.document import Table
from grader.notation.grammars import read_grammar
from tests.support.exercises import option_settings, posed
from tests.support.forms import solved_form

GRAMMAR = "grammar"
TARGETS = (GRAMMAR, *KIND_NAMES)
SLOW_SECONDS = (
    2.0  # Of CPU. A case is stopped then, and reported with the line that it had reached.
)

GRAMMARS = (
    "E → E+T | T; T → T*F | F; F → (E) | id",
    "E -> T E'\nE' -> + T E'\nE' -> ε\nT -> ( E )\nT -> id",
    "%left +\n%right -\nE -> E + E | - E %prec - | a",
    "1. S -> L , S\n2. S -> .\n3. L -> e '|' L\n4. L -> 1",
    "\\begin{align*}\nS &\\to A b \\\\\nA &\\to a A \\mid \\varepsilon\n\\end{align*}",
    "G = ({S, T}, {t}, {S -> T, T -> T | t}, S)",
    "%token NUM\n%left '+'\n%%\nsum : sum '+' sum { $$ = $1; } | NUM ;\n%%\n",
)
SIGNS = (
    *r"""-> → => ::= | || , ; : . • · ε € λ $ $$ # { } [ ] ( ) < > = - + * ** / \ \\ & % %% ' " `
    ``` _ ^ ~ ? 0 1 -1 07 1.0 1e9 99999999999999999999 ² ٣ ½ ① s r s0 r0 r99 I I_ acc shift reduce
    goto match error synch none yes no on state FIRST( FOLLOW(S)= U ∪ ∅ ⋖ ⋗ LR(1) SLR %prec %left
    <br> <table> <tr> <td </td> </table> colspan=9999 rowspan=-1 &#0; &#xD800; \begin{tabular}{ll}
    \end{tabular} \multicolumn{99}{c}{ \text{ \hline --- │ ─┼─ İ ß ſ K 状态 null []""".split(),  # noqa: SIM905
    *("\n", "\n\n", "\r", "\t", " ", "    ", "\xa0", "\u200b", "\u202e", "\x00", "\U000f0024"),
)
JSON_VALUES: tuple[Any, ...] = (
    *(None, True, 0, -1, 1.5, 10**30, float("nan"), "", "S", "a\nb"),
    *([], {}, [[]], [None], [[1]], [{}], {"": {}}, {"S": [[]]}),
)
FORMATS = ("text", "json", "csv", "markdown", "latex")
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "gb18030")


def _as_html(tables: Sequence[Table]) -> str:
    def row(cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<td>{c}</td>" for c in cells).replace("\n", "<br>") + "</tr>\n"

    return "".join(f"<table>{''.join(map(row, (t.header, *t.rows)))}</table>" for t in tables)


def _as_workbook(tables: Sequence[Table]) -> bytes:
    book, file = openpyxl.Workbook(), io.BytesIO()
    for table in tables:
        for row in (table.header, *table.rows, ()):
            book.active.append(row)
    book.save(file)
    return file.getvalue()


@cache
def _exercise(kind: str, grammar: int, setting: int) -> Part | None:
    return posed(read_grammar(GRAMMARS[grammar]).grammar, kind, _settings(kind)[setting])


def _settings(kind: str) -> list[dict[str, Any]]:
    return [{}, {"augmentation": "shift-end-marker"}, *option_settings(kind)]


@cache
def _solution(part: Part, container: str) -> Source:
    tables = [block for block in part.reference.document if isinstance(block, Table)]
    if container == "form":
        return solved_form(part)
    if container in ("html", "workbook") and tables:
        return _as_html(tables) if container == "html" else _as_workbook(tables)
    return part.solution().render(container if container in FORMATS else "text")


def _mutated_text(text: str, random: Random) -> str:
    pieces = re.findall(random.choice([r"\w+|\W", r"\S+|\s+", r".*\n?"]), text) or [""]
    at, other = random.randrange(len(pieces)), random.randrange(len(pieces))
    sign = random.choice(SIGNS)
    match random.randrange(24):
        case 0:
            del pieces[at:]
        case 1:
            del pieces[:at]
        case 2:
            pieces = [sign if piece == pieces[at] else piece for piece in pieces]
        case 3:
            # A long run is what makes a careless pattern or search slow.
            run = random.choice([sign, pieces[at], sign + pieces[at]])
            pieces[at] += run * (random.choice([50, 2_000, 30_000]) // max(len(run), 1))
        case 4 | 5 | 6:
            pieces[at], pieces[other] = pieces[other], pieces[at]
        case 7 | 8 | 9 | 10:
            del pieces[at]
        case 11 | 12 | 13:
            pieces.insert(at, pieces[other])
        case 14 | 15 | 16:
            pieces[at] = pieces[other]
        case 17 | 18 | 19 | 20:
            pieces[at] = sign
        case _:
            pieces.insert(at, sign)
    return "".join(pieces)


def _mutated_json(value: Any, random: Random) -> Any:
    if value and isinstance(value, dict | list) and random.random() < 0.9:
        value = value.copy()
        key = random.choice(list(value) if isinstance(value, dict) else range(len(value)))
        if random.random() < 0.1:
            lost = value.pop(key)
            return {**value, random.choice(SIGNS): lost} if isinstance(value, dict) else value
        value[key] = _mutated_json(value[key], random)
        return value
    if isinstance(value, str) and random.random() < 0.7:
        return _mutated_text(value, random)
    return random.choice(JSON_VALUES)


def _mutated_bytes(data: bytes, random: Random) -> bytes:
    at = random.randrange(len(data) + 1)
    return data[:at] + random.randbytes(random.randrange(3)) + data[at + random.randrange(3) :]


def _mutated_workbook(data: bytes, random: Random) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            new.writestr(name, _mutated_text(text, random) if "sheet1" in name else text)
    return file.getvalue()


def mutated(source: Source, random: Random) -> Source:
    if isinstance(source, bytes):
        return random.choice([_mutated_bytes, _mutated_workbook])(source, random)
    for _ in range(random.choice([1, 1, 1, 2, 3, 8])):
        with contextlib.suppress(ValueError, RecursionError):
            if random.random() < 0.85:
                source = json.dumps(_mutated_json(json.loads(source), random))
                continue
        source = _mutated_text(source, random)
    if random.random() < 0.9:
        return source
    data = source.encode(random.choice(ENCODINGS), "replace")
    return _mutated_bytes(data, random) if random.random() < 0.5 else data


def _read_and_write(source: Source) -> None:
    grammar: Grammar = read_grammar(source).grammar
    grader.export_yacc(grammar)
    try:
        again = read_grammar(str(grammar)).grammar
    except grader.InputError as error:
        raise AssertionError("Its plain form is refused.") from error
    assert again == grammar, "Its plain form reads as another grammar."


def _mark(part: Part, source: Source) -> None:
    report = part.mark(source).report
    assert 0 <= report.score <= 1, f"The score is {report.score}."
    json.dumps(report.to_dict(), ensure_ascii=False, allow_nan=False).encode()


class Case(NamedTuple):
    target: str
    source: Source
    run: Callable[[], None]


def case(seed: int, number: int, targets: Sequence[str] = TARGETS) -> Case:
    random = Random(f"{seed} {number}")
    target = random.choice(targets)
    if target == GRAMMAR:
        text = mutated(random.choice(GRAMMARS), random)
        return Case(target, text, lambda: _read_and_write(text))
    drawn = (
        (random.randrange(len(GRAMMARS)), random.randrange(len(_settings(target))))
        for _ in itertools.count()
    )
    part = next(filter(None, (_exercise(target, *numbers) for numbers in drawn)))
    containers = (*FORMATS, "text", "form", "html")
    container = random.choice(containers) if random.random() < 0.98 else "workbook"
    answer = mutated(_solution(part, container), random)
    return Case(target, answer, lambda: _mark(part, answer))


class SlowInputError(Exception):
    pass


def _stop(*_: object) -> None:
    raise SlowInputError


def _outcome(trial: Case) -> str:
    """`read`, `refused`, or the fault with the line that raised it."""
    signal.signal(signal.SIGPROF, _stop)
    signal.setitimer(signal.ITIMER_PROF, SLOW_SECONDS)
    try:
        trial.run()
    except grader.InputError:
        return "refused"
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        last = next((f for f in reversed(frames) if "grader" in f.filename), frames[-1])
        return f"{type(error).__name__} at {last.filename}:{last.lineno}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return "read"


@click.command()
@click.option("--minutes", default=1.0, show_default=True)
@click.option("--seed", default=0, show_default=True)
@click.option("--kind", "kinds", multiple=True, type=click.Choice(TARGETS), help="Only these.")
@click.option("--case", "only", type=int, help="Repeat this case alone.")
def main(minutes: float, seed: int, kinds: tuple[str, ...], only: int | None) -> None:
    """Exits with status 1 if anything was found."""
    targets = kinds or TARGETS
    if only is not None:
        trial = case(seed, only, targets)
        click.echo(f"{trial.target}: {trial.source!r}")
        trial.run()
        return
    outcomes: Counter[str] = Counter()
    slowest, end = 0.0, time.monotonic() + 60 * minutes
    for number in itertools.takewhile(lambda _: time.monotonic() < end, itertools.count()):
        trial = case(seed, number, targets)
        started = time.process_time()
        outcome = _outcome(trial)
        slowest = max(slowest, time.process_time() - started)
        if outcome not in ("read", "refused", *outcomes):
            click.echo(f"case {number}, {trial.target}, {len(trial.source):,} long: {outcome}")
        outcomes[outcome] += 1
    click.echo(f"{dict(outcomes)}; the slowest took {slowest:.2f} s of CPU")
    raise SystemExit(bool(set(outcomes) - {"read", "refused"}))


if __name__ == "__main__":
    main()
