"""`phage identities`."""

import json
import os
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from phage.cli.options import (
    Identities,
    with_options,
)
from phage.errors import InputError, Problem, suggest


def register(app: typer.Typer) -> None:
    group = typer.Typer(
        help="Write, prove and read identities.", no_args_is_help=True, rich_markup_mode=None
    )
    for command in (check, show, new, schema, discover):
        group.command()(command)
    group.command("list")(list_identities)
    app.add_typer(group, name="identities")


def check(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="YAML files, or folders.")],
    as_json: Annotated[bool, Option("--json", help="Print the verdicts as JSON.")] = False,
) -> None:
    """Prove identities. Exits with 1 if one is refuted, 3 if one is undecided."""
    from dataclasses import asdict

    from phage.identities import Identity
    from phage.identities.disguise import disguised
    from phage.identities.judgement import exit_status
    from phage.identities.library import load_library, settle

    results = settle(paths)
    proved = [identity for verdict, identity in results if verdict.status == "proved"]
    gadgets = [identity for identity in proved if isinstance(identity, Identity)]
    library = load_library() if gadgets else {}
    same = {identity.name: disguised(identity, library) for identity in gadgets}
    if as_json:
        rows = [asdict(v) | {"same_as": same.get(v.name, [])} for v, _ in results]
        print(json.dumps({"identities": rows}, default=str))
    for verdict, identity in [] if as_json else results:
        print(f"{verdict}; {identity.reach()}" if identity in proved else verdict)
        if names := same.get(verdict.name):
            print(
                f"  Up to a change of basis and a shift, it is the library's {' and '.join(names)}."
            )
    raise typer.Exit(exit_status(verdict for verdict, _ in results))


def list_identities(identities: Identities = None) -> None:
    """List the library."""
    from textwrap import fill

    from phage.identities.library import load_library

    for name, identity in sorted(load_library(None, identities or ()).everything.items()):
        tags = f" [{', '.join(identity.tags)}]" if identity.tags else ""
        print(f"{name}{tags}: {identity.reach()}")
        if identity.doc:
            print(fill(identity.doc, 100, initial_indent="  ", subsequent_indent="  "))


def show(
    name: Annotated[str, Argument(metavar="NAME", help="An identity's name, or a YAML file.")],
    latex: Annotated[bool, Option("--latex", help="Print LaTeX, which needs amsmath.")] = False,
    identities: Identities = None,
) -> None:
    """Print an identity's sides, what they cost, and its proof."""
    from phage.identities.library import load_library

    is_file = name.lower().endswith((".yaml", ".yml"))
    library = load_library(None, [*(identities or ()), *[name] * is_file]).everything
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
    boolean: Annotated[bool, Option("--boolean", help="For bits, and not for gadgets.")] = False,
) -> None:
    """Write a commented starter file. It never replaces one that exists."""
    from phage.support.files import write_atomically

    text = _packaged("boolean-starter.yaml" if boolean else "starter.yaml")
    if target is None or str(target) == "-":
        print(text, end="")
        return
    path = target if target.suffix or not target.name else target.with_suffix(".yaml")
    if os.path.lexists(path):
        raise InputError(Problem("exists already; choose another name", str(path)))
    write_atomically(path, [text])
    print(f"wrote {path}; edit it, then run: phage identities check {path}")


def schema() -> None:
    """Print the JSON Schema of identity files, for editors."""
    print(_packaged("schema.json"), end="")


@with_options(
    "strategy", "objective", "identities", "seed", "time_limit", "plugins", "zero", after=8
)
def discover(
    circuits: Annotated[
        list[Path] | None, Argument(metavar="CIRCUIT...", help="Circuit files, or netlists.")
    ] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="A folder for new files, or one new .yaml file for all."),
    ] = None,
    most: Annotated[int, Option(min=1, help="How many new identities to keep.")] = 10,
    tactic: Annotated[
        list[str] | None, Option(help="A tactic whose moves are surveyed. By default, todd.")
    ] = None,
    after: Annotated[
        str | None, Option(metavar="STRATEGY", help="Survey only what this strategy leaves.")
    ] = None,
    scheme: Annotated[
        bool, Option("--scheme", help="Save each whole result of --strategy as one identity.")
    ] = False,
    logic: Annotated[
        bool, Option("--logic", help="Seek Boolean identities. It is the default for netlists.")
    ] = False,
    classes: Annotated[
        int | None,
        Option(min=2, max=5, metavar="N", help="Find a network for each class on N inputs."),
    ] = None,
    **options: Any,
) -> None:
    """Turn what gains on circuits into proved identities, and rank them by use."""
    from phage.cli import discovering

    if scheme + logic + bool(classes) + bool(tactic or after) > 1:
        if scheme and (tactic or after):
            raise InputError(
                "--scheme saves what --strategy finds, and takes no --tactic or --after"
            )
        raise InputError("give only one of --logic, --classes, --scheme, and --tactic or --after")
    if bool(circuits) == bool(classes):
        raise InputError("give either circuit files, or --classes")
    if not circuits:
        discovering.save_classes(classes or 0, output, options)
    elif scheme:
        discovering.save_results(circuits, output, options)
    else:
        discovering.survey(circuits, output, most, logic, tactic, after, options)


def _packaged(name: str) -> str:
    from importlib.resources import files

    return files("phage.identities.language").joinpath(name).read_text(encoding="utf-8")
