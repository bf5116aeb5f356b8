"""`phage strategies`."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    app.command()(strategies)


def strategies(
    plugin: Annotated[list[Path] | None, typer.Option(help="A Python file of plugins.")] = None,
) -> None:
    """List the strategies with their options, then the tactics and translations."""
    from dataclasses import MISSING

    from phage.registry import load_plugins
    from phage.search.options import options_of, value_text

    registry = load_plugins(plugin or ())
    for failure in registry.failures:
        print(failure, file=sys.stderr)
    for name, strategy in sorted(registry.strategies.items()):
        print(f"{name} (from {registry.origins['strategies', name]})\n  {_summary(strategy)}")
        for option in options_of(strategy).values():
            default = "" if option.default is MISSING else f"={value_text(option.default)}"
            expected = ("any number, each " if option.many else "") + option.expected
            print(f"    {option.name + default:<22} {option.doc} ({expected})")
    print("\nTactics, besides each of `phage identities list`:")
    for name, tactic in sorted(registry.tactics.items()):
        summary = f": {_summary(tactic)}".removesuffix(": ")
        print(f"  {name} (from {registry.origins['tactics', name]}){summary}")
    print("\nTranslations:")
    for name, translation in sorted(registry.translations.items()):
        print(f"  {name} (from {registry.origins['translations', name]}): {translation.doc}")


def _summary(thing: object) -> str:
    """The docstring's first line, but not the signature that `dataclass` puts in for none."""
    kind = thing if isinstance(thing, type) else type(thing)
    line = (thing.__doc__ or "").strip().partition("\n")[0]
    return "" if line.startswith(f"{kind.__name__}(") else line
