"""The flags that commands share. Those of a run are made from their one declaration."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from phage.pipeline.options import DECLARED, Declaration

Command = TypeVar("Command", bound=Callable[..., None])

CircuitFile = Annotated[str, typer.Argument(metavar="IN", help="A circuit file, or - for stdin.")]
InputFormat = Annotated[
    str | None, typer.Option("--from", help="The input's format, if not the one detected.")
]
AngleTolerance = Annotated[
    float | None, typer.Option(metavar="RADIANS", help=DECLARED["angle_tolerance"].help)
]
Plugins = Annotated[list[Path] | None, typer.Option(help=DECLARED["plugins"].help)]
Identities = Annotated[list[Path] | None, typer.Option(help=DECLARED["identities"].help)]


def with_options(*names: str, after: int = 0) -> Callable[[Command], Command]:
    """Give a command these flags, or all, after so many of its own. It gets them as `**options`.

    A list of paths that was not given comes as an empty list.
    """

    def decorate(command: Command) -> Command:
        signature = inspect.signature(command, eval_str=True)
        own = [p.replace(kind=p.KEYWORD_ONLY) for p in list(signature.parameters.values())[:-1]]
        flags = [_parameter(DECLARED[name]) for name in names or DECLARED]
        parameters = [*own[:after], *flags, *own[after:]]
        command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {p.name: p.annotation for p in parameters}
        return command

    return decorate


def _parameter(declared: Declaration) -> inspect.Parameter:
    kind: Any = list[Path] if declared.kind is list else declared.kind
    option = typer.Option(
        declared.flag,
        help=declared.help,
        metavar=declared.metavar,
        show_default=bool(declared.default),
    )
    return inspect.Parameter(
        declared.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=[] if declared.kind is list else declared.default,
        annotation=Annotated[kind | None, option],
    )
