"""`phage identities`."""

import json
import os
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from phage.errors import InputError, Problem, suggest

Extra = Annotated[
    list[Path] | None, Option("--identities", help="A file or folder to add to the library.")
]


def register(app: typer.Typer) -> None:
    group = typer.Typer(
        help="Write, prove and read identities.", no_args_is_help=True, rich_markup_mode=None
    )
    for command in (check, show, new, schema):
        group.command()(command)
    group.command("list")(list_identities)
    app.add_typer(group, name="identities")


def check(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="YAML files, or folders.")],
    as_json: Annotated[bool, Option("--json", help="Print the verdicts as JSON.")] = False,
) -> None:
    """Prove identities for all sizes. Exits with 1 if one is refuted, 3 if one is undecided."""
    from dataclasses import asdict

    from phage.identities.judgement import exit_status
    from phage.identities.library import settle

    results = settle(paths)
    verdicts = [verdict for verdict, _ in results]
    if as_json:
        print(json.dumps({"identities": [asdict(verdict) for verdict in verdicts]}, default=str))
    for verdict, identity in [] if as_json else results:
        proved = verdict.status == "proved"
        print(f"{verdict}; {identity.reach()}" if proved else verdict)
    raise typer.Exit(exit_status(verdicts))


def list_identities(identities: Extra = None) -> None:
    """List the library."""
    from textwrap import fill

    from phage.identities.library import load_library

    for name, identity in sorted(load_library(None, identities or ()).items()):
        tags = f" [{', '.join(identity.tags)}]" if identity.tags else ""
        print(f"{name}{tags}: {identity.reach()}")
        if identity.doc:
            print(fill(identity.doc, 100, initial_indent="  ", subsequent_indent="  "))


def show(
    name: Annotated[str, Argument(metavar="NAME", help="An identity's name, or a YAML file.")],
    latex: Annotated[bool, Option("--latex", help="Print LaTeX, which needs amsmath.")] = False,
    identities: Extra = None,
) -> None:
    """Print an identity's terms, its T-count as a formula in the sizes, and its proof."""
    from phage.identities.library import load_library

    is_file = name.lower().endswith((".yaml", ".yml"))
    library = load_library(None, [*(identities or ()), *[name] * is_file])
    shown = [
        identity
        for identity in library.values()
        if (identity.path.samefile(name) if is_file else identity.name == name)
    ]
    if not shown:
        raise InputError(f"unknown identity '{name}'{suggest(name, library)}")
    print("\n\n".join(identity.show(latex) for identity in shown))


def new(
    target: Annotated[
        Path | None, Argument(metavar="[FILE]", help="By default, standard output.")
    ] = None,
) -> None:
    """Write a commented starter file. It never replaces one that exists."""
    from phage.support.files import write_atomically

    if target is None or str(target) == "-":
        print(_packaged("starter.yaml"), end="")
        return
    path = target if target.suffix or not target.name else target.with_suffix(".yaml")
    if os.path.lexists(path):
        raise InputError(Problem("exists already; choose another name", str(path)))
    write_atomically(path, [_packaged("starter.yaml")])
    print(f"wrote {path}; edit it, then run: phage identities check {path}")


def schema() -> None:
    """Print the JSON Schema of identity files, for editors."""
    print(_packaged("schema.json"), end="")


def _packaged(name: str) -> str:
    from importlib.resources import files

    return files("phage.identities.language").joinpath(name).read_text(encoding="utf-8")
