"""`phage strategies`."""

from pathlib import Path
from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    app.command(short_help="List the strategies, tactics and translations.")(strategies)


def strategies(
    plugin: Annotated[list[Path] | None, typer.Option(help="A Python file of plugins.")] = None,
) -> None:
    """List the strategies with their options, then the tactics and translations."""
    from phage.cli.listing import first_line, print_components, registry_of

    registry = registry_of(plugin)
    print_components(registry, "strategies")
    print("\nTactics, besides each of `phage identities list`:")
    for name, tactic in sorted(registry.tactics.items()):
        summary = f": {first_line(tactic)}".removesuffix(": ")
        print(f"  {name} (from {registry.origins['tactics', name]}){summary}")
    print("\nTranslations:")
    for name, translation in sorted(registry.translations.items()):
        print(f"  {name} (from {registry.origins['translations', name]}): {translation.doc}")
