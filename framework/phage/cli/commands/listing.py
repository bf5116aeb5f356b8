"""`phage passes` and `phage strategies`, which list what the plugins offer."""

from __future__ import annotations

import sys
from dataclasses import MISSING
from pathlib import Path
from typing import Annotated

import typer

from phage.cli.options import Plugins
from phage.errors import PhageError, blame
from phage.registry import Registry, load_plugins
from phage.registry.component import Component
from phage.registry.options import options_of, value_text


def register(app: typer.Typer) -> None:
    app.command(short_help="List the passes and objectives.")(passes)
    app.command(short_help="List the strategies, tactics and translations.")(strategies)


def passes(
    plugin: Plugins = None,
    routes: Annotated[
        bool, typer.Option("--routes", help='Print the table that auto(routes="FILE") replaces.')
    ] = False,
) -> None:
    """List the passes with their guarantees and options, then the objectives."""
    registry = _registry_of(plugin)
    if routes:
        print(registry.passes["auto"].default_table.read_text(encoding="utf-8"), end="")
        return
    _print_components(registry, "passes")
    print("\nObjectives:\n")
    _print_components(registry, "objectives")


def strategies(plugin: Plugins = None) -> None:
    """List the strategies with their options, then the tactics and translations."""
    registry = _registry_of(plugin)
    _print_components(registry, "strategies")
    print("\nTactics, besides each of `phage identities list`:")
    for name, tactic in sorted(registry.tactics.items()):
        summary = f": {_first_line(tactic)}".removesuffix(": ")
        print(f"  {name} (from {registry.origins['tactics', name]}){summary}")
    print("\nTranslations:")
    for name, translation in sorted(registry.translations.items()):
        doc = getattr(translation, "doc", "")
        print(f"  {name} (from {registry.origins['translations', name]}): {doc}")


def _registry_of(plugins: list[Path] | None) -> Registry:
    registry = load_plugins(plugins or ())
    for failure in registry.failures:
        print(failure, file=sys.stderr)
    return registry


def _print_components(registry: Registry, kind: str) -> None:
    for name, component in sorted(getattr(registry, kind).items()):
        print(f"{name} (from {registry.origins[kind, name]})\n  {_first_line(component)}")
        try:
            with blame(f"the plugin {registry.origins[kind, name]}"):
                _print_options(component)
        except PhageError as error:
            print(f"'{name}' cannot be used: {error}", file=sys.stderr)


def _print_options(component: type[Component]) -> None:
    if guarantee := getattr(component, "guarantee", None):
        print(f"  Guarantee: {guarantee.value}.")
    for option in options_of(component).values():
        default = "" if option.default is MISSING else f"={value_text(option.default)}"
        expected = ("any number, each " if option.many else "") + option.expected
        print(f"    {option.name + default:<22} {option.doc} ({expected})")


def _first_line(thing: object) -> str:
    """Of the docstring, but not the signature that `dataclass` puts in for none."""
    kind = thing if isinstance(thing, type) else type(thing)
    line = (thing.__doc__ or "").strip().partition("\n")[0]
    return "" if line.startswith(f"{kind.__name__}(") else line
