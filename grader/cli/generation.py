"""What `generate` and `bank` share: the limits as flags, and grammars with their evidence."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import click

from grader.engine.automata import METHOD_TITLES
from grader.generator import LIMITS, TARGETS

_F = TypeVar("_F", bound=Callable[..., Any])


def target_option(*, required: bool) -> Callable[[_F], _F]:
    meanings = "; ".join(f"{name}: {target.label}" for name, target in TARGETS.items())
    choices = click.Choice(list(TARGETS), case_sensitive=False)
    return click.option(
        "--class", "target", type=choices, metavar="TARGET", required=required, help=f"{meanings}."
    )


def limit_flags(names: Iterable[str] = LIMITS) -> Callable[[_F], _F]:
    """A flag for each limit, None if it is not given. A yes-or-no limit also has `--no-NAME`."""

    def decorate(function: _F) -> _F:
        for limit in reversed([LIMITS[name] for name in names]):
            flag = limit.name.replace("_", "-")
            spelling = f"--{flag}/--no-{flag}" if limit.type is bool else f"--{flag}"
            kind = click.Choice(limit.choices) if limit.choices else limit.type
            function = click.option(spelling, type=kind, default=None, help=f"{limit.label}.")(
                function
            )
        return function

    return decorate


def _bracketed(tree: Mapping[str, Any]) -> str:
    if tree["children"] is None:
        return str(tree["symbol"])
    return f"[{tree['symbol']} {' '.join(map(_bracketed, tree['children'])) or 'ε'}]"


def described(found: Mapping[str, Any]) -> str:
    """From `GeneratedGrammar.to_dict()`: plain form, with the evidence as comments."""
    classes, states = found["classes"], found["states"]
    lines = [
        f"{TARGETS[classes['tightest']].label}; {'' if classes['ll1'] else 'not '}LL(1).",
        "States: " + ", ".join(f"{METHOD_TITLES[m]} {count}" for m, count in states.items()) + ".",
    ]
    if found["conflict"]:
        lines.append(found["conflict"]["text"])
    if ambiguity := found["ambiguity"]:
        lines.append(f"Two trees of {ambiguity['sentence']}:")
        lines += [f"  {_bracketed(tree)}" for tree in ambiguity["trees"]]
    for title, name in (("Sentences", "sentences"), ("Near misses", "near_misses")):
        if found[name]:
            lines.append(f"{title}: {' | '.join(found[name])}")
    return "\n".join([found["grammar"], *(f"// {line}" for line in lines)])
