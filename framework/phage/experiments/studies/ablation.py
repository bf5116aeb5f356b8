"""The tactics and identities that a study leaves out in turn."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from phage.errors import InputError, suggest
from phage.experiments.jobs.user_files import UserFiles
from phage.identities import load_library
from phage.registry import load_plugins
from phage.search.setting import COMPILED
from phage.support import yaml_fields as fields
from phage.support.located_yaml import Node

GROUPS = ("tactics", "identities", "own")


def known(node: Node, file_sets: Sequence[UserFiles]) -> str:
    """A name that every set of identities has."""
    name = fields.text(node)
    for files in file_sets:
        if name not in files.tactics:
            hint = suggest(name, [*files.tactics, *GROUPS])
            raise InputError(node.problem(f"unknown tactic or identity '{name}'{hint}"))
    return name


def group(name: str, file_sets: Sequence[UserFiles], are_netlists: bool) -> list[str]:
    """For a study of netlists alone, only those that act on logic."""
    if not file_sets:
        return []
    first, *others = file_sets
    registry = load_plugins(first.plugins)
    library = load_library(registry.identity_folders, map(Path, first.identities))
    if name == "tactics":
        views = {n: getattr(tactic, "view", "parities") for n, tactic in registry.tactics.items()}
        views |= {n: "logic" for n in COMPILED if library.own or not n.startswith("own")}
    else:
        listed = library.own if name == "own" else library.everything
        views = {n: "parities" if n in library else "logic" for n in listed}
    shared = first.tactics.intersection(*(files.tactics for files in others))
    names = [
        n for n, view in views.items() if n in shared and (view == "logic" or not are_netlists)
    ]
    if not names:
        raise InputError(f"'{name}' stands for nothing in this study")
    return sorted(names)
