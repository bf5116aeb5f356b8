"""`phage passes`."""

from pathlib import Path
from typing import Annotated, Any

import typer


def register(app: typer.Typer) -> None:
    app.command(short_help="List the passes and objectives.")(passes)


def passes(
    plugin: Annotated[list[Path] | None, typer.Option(help="A Python file of plugins.")] = None,
    routes: Annotated[
        bool, typer.Option("--routes", help='Print the table that auto(routes="FILE") replaces.')
    ] = False,
) -> None:
    """List the passes with their guarantees and options, then the objectives."""
    from phage.cli.listing import print_components, registry_of

    registry = registry_of(plugin)
    if routes:
        auto: Any = registry.passes["auto"]
        print(auto.default_table.read_text(encoding="utf-8"), end="")
        return
    print_components(registry, "passes")
    print("\nObjectives:\n")
    print_components(registry, "objectives")
