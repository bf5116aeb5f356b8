"""The entries of a study file that stand for many: generated circuits, strategies and passes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import product
from string import Template
from typing import NamedTuple

from phage.errors import InputError, suggest
from phage.experiments.studies.inputs import Source
from phage.generate import FAMILIES
from phage.support import yaml_fields as fields
from phage.support.limits import require
from phage.support.located_yaml import Node

MAX_COMBINATIONS = 10_000


class Variant(NamedTuple):
    """A text of strategies or passes, with one value for each of its options."""

    label: str | None
    text: str
    node: Node
    """Where its text was written."""


def generated(node: Node) -> Iterator[Source]:
    """From `{generate: FAMILY, size: …}`. Its other keys are the family's options."""
    entries = dict(fields.mapping(node))
    if not entries.keys() >= {"generate", "size"}:
        raise InputError("expected a path, or `generate` and `size`, as in {generate: gf, size: 8}")
    if (family := fields.text(place := entries.pop("generate"))) not in FAMILIES:
        raise InputError(place.problem(f"unknown family '{family}'{suggest(family, FAMILIES)}"))
    for choice in _combinations(entries):
        size = fields.whole(choice.pop("size"))
        options = {k: fields.text(n) if k == "modulus" else n.plain() for k, n in choice.items()}
        yield Source.generated(family, size, options)


def variants(node: Node, key: str) -> Iterator[Variant]:
    """From a text, or from `{name: …, KEY: …, options: {…}}`. The key is strategy or passes."""
    if not isinstance(entries := node.value, dict):
        yield Variant(None, fields.text(node), node)
        return
    if problems := node.unknown_keys(("name", key, "options")):
        raise InputError(*problems)
    if key not in entries:
        raise InputError(f"this entry needs {'a ' * (key == 'strategy')}`{key}`")
    place, name = entries[key], fields.name(entries["name"]) if "name" in entries else None
    options = fields.mapping(entries["options"]) if "options" in entries else {}
    template = _template(place, options)
    varying = [key for key, values in options.items() if len(fields.items(values)) > 1]
    for choice in _combinations(options):
        values = {key: _option_text(value) for key, value in choice.items()}
        label = name and " ".join([name, *(f"{key}={values[key]}" for key in varying)])
        yield Variant(label, template.safe_substitute(values), place)


def _template(node: Node, options: Mapping[str, Node]) -> Template:
    """Options go where the text says `$name` or, if the text is a bare name, after it."""
    text = fields.text(node)
    if options and text.replace("-", "_").isidentifier():
        text += f"({', '.join(f'{key}=${key}' for key in options)})"
    used = Template(text).get_identifiers()
    problems = [
        node.problem(f"${key} is not among this entry's `options`{suggest(key, options)}")
        for key in used
        if key not in options
    ]
    problems += [
        (value.key or value).problem(f"the text has no ${key} for this option to fill")
        for key, value in options.items()
        if key not in used
    ]
    if problems:
        raise InputError(*problems)
    return Template(text)


def _option_text(node: Node) -> str:
    if isinstance(node.value, list):
        return f"[{', '.join(map(_option_text, node.value))}]"
    return "none" if node.value is None else fields.text(node)


def _combinations(axes: Mapping[str, Node]) -> Iterator[dict[str, Node]]:
    for key, node in axes.items():
        if not fields.items(node):
            raise InputError((node.key or node).problem(f"'{key}' has no value"))
    count = math.prod(len(fields.items(node)) for node in axes.values())
    require(count, MAX_COMBINATIONS, "combinations")
    for choice in product(*map(fields.items, axes.values())):
        yield dict(zip(axes, choice, strict=True))
