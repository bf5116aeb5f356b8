"""The pluggy hooks. Each collects named things, so the order of plugins never matters."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pluggy

if TYPE_CHECKING:
    from phage.events import Observer
    from phage.formats import Format
    from phage.pipeline.objective import Objective
    from phage.pipeline.passes import Pass
    from phage.search.strategy import Strategy
    from phage.tactics.moves import Tactic
    from phage.translate import Translation

hookspec = pluggy.HookspecMarker("phage")
hookimpl = pluggy.HookimplMarker("phage")


@hookspec
def phage_strategies() -> Iterable[type[Strategy]]:
    """Strategy classes, which `--strategy` finds by their `name`."""
    return ()


@hookspec
def phage_passes() -> Iterable[type[Pass]]:
    """Pass classes, which `--passes` finds by their `name`."""
    return ()


@hookspec
def phage_objectives() -> Iterable[type[Objective]]:
    """Objective classes, which `--objective` finds by their `name`."""
    return ()


@hookspec
def phage_tactics() -> Iterable[Tactic]:
    """Tactics written in Python, which the search strategies find by their `name`."""
    return ()


@hookspec
def phage_identity_folders() -> Iterable[Path]:
    """Folders of identity files to add to the library."""
    return ()


@hookspec
def phage_identity_tags() -> Iterable[Any]:
    """The `Tag`s of identities to which a plugin gives a meaning, each with its check."""
    return ()


@hookspec
def phage_formats() -> Iterable[Format]:
    """Circuit formats."""
    return ()


@hookspec
def phage_translations() -> Iterable[Translation]:
    """Ways from a circuit to phase gadgets, which `--translation` finds by their `name`."""
    return ()


@hookspec
def phage_observers() -> Iterable[Observer]:
    """Callables that are given every event of a run."""
    return ()
