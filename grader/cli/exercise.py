"""What `solve`, `grade` and `classify` share: files, options, and showing the grammar as read."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from random import Random
from typing import Any, TypeVar

import click

from grader.cli.terminal import printable
from grader.engine import limits
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import Grammar
from grader.engine.symbols import defects
from grader.kinds import get_kind
from grader.kinds.options import COMMON, INPUT, METHOD, Option
from grader.kinds.part import Part, find_option, varied_options
from grader.notation.grammars import GrammarReading, read_grammar, shown

_F = TypeVar("_F", bound=Callable[..., Any])

STANDARD_INPUT = "-"


def name_of(path: str) -> str:
    return "standard input" if path == STANDARD_INPUT else path


def read_file(path: str, limit: int = limits.MAX_FILE_BYTES) -> bytes:
    if path == STANDARD_INPUT:
        content = sys.stdin.buffer.read(limit + 1)
    else:
        with Path(path).open("rb") as file:
            content = file.read(limit + 1)
    if len(content) > limit:
        raise LimitError(f"{name_of(path)} is larger than the limit of {limit:,} bytes.")
    return content


def tell(text: str) -> None:
    """Writes to standard error, so that standard output stays an answer or a report."""
    click.echo(printable(text), err=True)


def flags(options: Iterable[Option]) -> Callable[[_F], _F]:
    """A flag for each option. One that is not given is None, so that the grammar can set it."""

    def decorate(function: _F) -> _F:
        for option in reversed(list(options)):
            settings: dict[str, Any] = {"type": type(option.default)}
            if option.choices:
                settings = {"type": click.Choice(option.choices)}
            elif isinstance(option.default, bool):
                settings = {"is_flag": True}
            flag = "--" + option.name.replace("_", "-")
            function = click.option(flag, default=None, help=f"{option.label}.", **settings)(
                function
            )
        return function

    return decorate


def kind_flags(function: _F) -> _F:
    """`--kind`, the usual options as flags, and `--option` for the rest."""
    for decorate in (
        click.option(
            "--option",
            "-o",
            "settings",
            multiple=True,
            metavar="NAME=VALUE",
            help="Any option that `parsegrade kinds` lists. May be repeated.",
        ),
        click.option("--seed", type=int, help="Choose the input, where the kind needs one."),
        flags((INPUT, METHOD, *COMMON)),
        click.option("--kind", "-k", required=True, help="One that `parsegrade kinds` lists."),
    ):
        function = decorate(function)
    return function


def pairs(flag: str, shape: str, texts: Iterable[str]) -> dict[str, str]:
    """The values of a repeated `FLAG NAME=VALUE`."""
    found: dict[str, str] = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals or not name:
            raise InputError(f"{flag} takes {shape}, not {text!r}.")
        if name in found:
            raise InputError(f"{flag} gives {name} twice. Keep one.")
        found[name] = value
    return found


def chosen_options(
    kinds: Sequence[str], flagged: Mapping[str, Any], settings: Iterable[str]
) -> dict[str, Any]:
    """The options that were given, for the first kind and the earlier ones after it."""
    options = {name: value for name, value in flagged.items() if value is not None}
    for typed, text in pairs("--option", "NAME=VALUE", settings).items():
        name = typed.replace("-", "_")
        if name in options:
            raise InputError(f"The option {name} is given twice. Keep one.")
        options[name] = find_option(get_kind(kinds[0]), name).parsed(text)
    used = {option.name for kind in kinds for option in (*COMMON, *get_kind(kind).options)}
    for name in options:
        if name not in used:
            tell(f"Warning: the option {name} has no effect on {kinds[0]}.")
    return options


def show_grammar(grammar: Grammar, warnings: Iterable[str]) -> None:
    lines = ["The grammar was read as:", *(f"  {line}" for line in shown(grammar))]
    lines += [f"Warning: {warning}" for warning in dict.fromkeys((*warnings, *defects(grammar)))]
    tell("\n".join(lines) + "\n")


def load_grammar(path: str) -> GrammarReading:
    source = read_file(path)
    try:
        return read_grammar(source)
    except InputError as error:
        raise InputError(f"The grammar in {name_of(path)} cannot be read. {error}") from error


def pose(
    path: str, kind: str, options: Mapping[str, Any], seed: int | None = None
) -> tuple[Part, tuple[str, ...]]:
    """The exercise and the warnings on its grammar, which is shown as it was read.

    With a seed, an input string or whatever else the kind needs is chosen.
    """
    reading = load_grammar(path)
    grammar = reading.grammar
    try:
        if seed is not None:
            options = varied_options(grammar, kind, options, Random(seed))
        part = Part(grammar, kind, options)
        grammar = part.problem.grammar
    finally:
        # A kind's refusal makes sense only beside the reading that it refused.
        show_grammar(grammar, reading.warnings)
    return part, reading.warnings
