"""The command line. Each module in `commands` adds its own commands to the app."""

from __future__ import annotations

import atexit
import gc
import io
import os
import pkgutil
import sys
from importlib import import_module

import typer

import phage
from phage.cli import commands
from phage.errors import PhageError

_RARE_COLLECTIONS = 200_000
"""Importing makes many objects and next to no garbage, so looking for it is a waste."""


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"phage {phage.__version__}")
        raise typer.Exit


def _top(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Print the version."
    ),
) -> None:
    """Takes the flags that come before any command."""


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Lower the T-count of quantum circuits.",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_top)
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def _prepare_stdout() -> None:
    """A pipe gets UTF-8, as a file does. A terminal gets escapes for what it cannot show."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit with its status."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads only slow the start
    gc.set_threshold(_RARE_COLLECTIONS)
    atexit.register(gc.freeze)  # the process ends sooner if nothing is left to collect
    _prepare_stdout()
    try:
        build_app()(arguments, prog_name="phage")
    except PhageError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    except MemoryError:
        print("error: out of memory", file=sys.stderr)
        sys.exit(PhageError.exit_status)
