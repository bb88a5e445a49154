"""The `parsegrade` command.

`parsegrade foo-bar` is the object `command` in commands/foo_bar.py. Only the module that is asked
for is imported, so marking an answer never loads the web service.
"""

import io
import pkgutil
import sys
from importlib import import_module
from typing import Any

import click

from grader import __version__
from grader.cli import commands
from grader.cli.terminal import printable
from grader.engine.errors import InputError


class _Refusal(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (module.name for module in pkgutil.iter_modules(commands.__path__))
        return sorted(name.replace("_", "-") for name in names if not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        names = self.list_commands(ctx)
        if args[0] not in names and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"There is no command {args[0]!r}. The commands are {', '.join(names)}.")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _Refusal(printable(str(error))) from error
        except BrokenPipeError:
            raise  # As after `| head`. Click ends quietly.
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise _Refusal(printable(f"{place}{error.strerror or error}")) from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="parsegrade", message="%(prog)s %(version)s")
def main() -> None:
    """Sets and marks the parsing exercises of a compiler course."""
    # Windows writes redirected output in a code page that has no ε.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
