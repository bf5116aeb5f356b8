"""The pluggy hooks. Each collects named things, so the order of plugins never matters.

They lie below all that they collect, whose types are in `phage.plugin`.
"""

from collections.abc import Iterable
from pathlib import Path

import pluggy

hookspec = pluggy.HookspecMarker("phage")
hookimpl = pluggy.HookimplMarker("phage")


@hookspec
def phage_strategies() -> Iterable[type]:
    """Strategy classes, which `--strategy` finds by their `name`."""
    return ()


@hookspec
def phage_passes() -> Iterable[type]:
    """Pass classes, which `--passes` finds by their `name`."""
    return ()


@hookspec
def phage_objectives() -> Iterable[type]:
    """Objective classes, which `--objective` finds by their `name`."""
    return ()


@hookspec
def phage_tactics() -> Iterable[object]:
    """`Tactic`s written in Python, which the search strategies find by their `name`."""
    return ()


@hookspec
def phage_identity_folders() -> Iterable[Path]:
    """Folders of identity files to add to the library."""
    return ()


@hookspec
def phage_identity_tags() -> Iterable[object]:
    """The `Tag`s of identities to which a plugin gives a meaning, each with its check."""
    return ()


@hookspec
def phage_formats() -> Iterable[object]:
    """The `Format`s of circuit files."""
    return ()


@hookspec
def phage_translations() -> Iterable[object]:
    """`Translation`s to phase gadgets, which `--translation` finds by their `name`."""
    return ()


@hookspec
def phage_observers() -> Iterable[object]:
    """Callables that are given every `Event` of a run."""
    return ()
