"""`phage draw`."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from phage.cli.options import Identities, InputFormat, Plugins
from phage.errors import InputError, Problem, suggest

if TYPE_CHECKING:
    from phage.identities.library import AnyIdentity


def register(app: typer.Typer) -> None:
    app.command(short_help="Draw a circuit or an identity, in SVG or TikZ.")(draw)


def draw(
    subject: Annotated[
        str, Argument(help="A circuit file, - for stdin, an identity's name, or a YAML file.")
    ],
    output: Annotated[
        str, Option("--output", "-o", help="An .svg file, a .tex file for TikZ, or - for stdout.")
    ] = "-",
    view: Annotated[
        str | None,
        Option(
            help="For a circuit: zx or matrix for its gadgets, or ands for its ANDs and XORs.  "
            "[default: zx if that is small, else matrix]"
        ),
    ] = None,
    zero: Annotated[
        str | None,
        Option(metavar="WIRES", help="For ands: as for `optimize`, wires that start in 0."),
    ] = None,
    output_format: Annotated[
        str | None, Option("--to", "--format", help="svg or tikz, whatever the name.")
    ] = None,
    size: Annotated[
        list[str] | None,
        Option(metavar="NAME=N", help="A size or a choice of the identity, such as n=5."),
    ] = None,
    identities: Identities = None,
    input_format: InputFormat = None,
    plugin: Plugins = None,
) -> None:
    """Draw a circuit's phase gadgets or ANDs, or an identity, in SVG or TikZ."""
    from phage import api
    from phage.drawing import format_of, picture_of

    chosen = format_of(output, output_format)
    sizes, plugins = dict(map(_assignment, size or ())), plugin or []
    if _is_circuit(subject):
        if identities:
            raise InputError(f"--identities is for identities, and {subject} is a circuit")
        picture = picture_of(api.load(subject, input_format, plugins=plugins), sizes, view, zero)
    else:
        if input_format:
            raise InputError(f"--from is for circuits, and there is no circuit file '{subject}'")
        picture = picture_of(_identity(subject, identities or [], plugins), sizes, view, zero)
    if output == "-":
        sys.stdout.write(getattr(picture, chosen))
    else:
        picture.save(output, chosen)


def _assignment(text: str) -> tuple[str, int]:
    if not (found := re.fullmatch(r"\s*(\w+)\s*=\s*(-?[0-9]{1,9})\s*", text)):
        raise InputError(f"--size takes a name and a whole number, such as n=5, not '{text}'")
    return found[1], int(found[2])


def _is_yaml(subject: str) -> bool:
    return subject.lower().endswith((".yaml", ".yml"))


def _is_circuit(subject: str) -> bool:
    """Whatever exists or looks like a path, so that a missing file is reported as one."""
    like_a_path = subject == "-" or "." in subject or os.sep in subject
    return not _is_yaml(subject) and (like_a_path or os.path.isfile(subject))  # noqa: PTH113


def _identity(subject: str, paths: list[Path], plugins: list[Path]) -> AnyIdentity:
    from phage import api

    library = api.load_identities(
        *paths, *[subject] * _is_yaml(subject), plugins=plugins
    ).everything
    if not _is_yaml(subject):
        if subject not in library:
            raise InputError(f"no file or identity is named '{subject}'{suggest(subject, library)}")
        return library[subject]
    names = [name for name, identity in library.items() if identity.path.samefile(subject)]
    if len(names) != 1:
        remedy = f"choose one with: phage draw NAME --identities {subject}"
        raise InputError(Problem(f"holds {', '.join(names)}; {remedy}", subject))
    return library[names[0]]
