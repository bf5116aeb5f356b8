"""Listing what the plugins offer."""

from __future__ import annotations

import sys
from dataclasses import MISSING
from pathlib import Path

from phage.registry import Registry, load_plugins
from phage.registry.options import options_of, value_text


def registry_of(plugins: list[Path] | None) -> Registry:
    registry = load_plugins(plugins or ())
    for failure in registry.failures:
        print(failure, file=sys.stderr)
    return registry


def print_components(registry: Registry, kind: str) -> None:
    for name, component in sorted(getattr(registry, kind).items()):
        print(f"{name} (from {registry.origins[kind, name]})\n  {first_line(component)}")
        if guarantee := getattr(component, "guarantee", None):
            print(f"  Guarantee: {guarantee.value}.")
        for option in options_of(component).values():
            default = "" if option.default is MISSING else f"={value_text(option.default)}"
            expected = ("any number, each " if option.many else "") + option.expected
            print(f"    {option.name + default:<22} {option.doc} ({expected})")


def first_line(thing: object) -> str:
    """Of the docstring, but not the signature that `dataclass` puts in for none."""
    kind = thing if isinstance(thing, type) else type(thing)
    line = (thing.__doc__ or "").strip().partition("\n")[0]
    return "" if line.startswith(f"{kind.__name__}(") else line
