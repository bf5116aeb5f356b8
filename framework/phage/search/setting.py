"""What all the searches of one run share."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from phage.search.turns import Meter
from phage.tactics.moves import Tactic

if TYPE_CHECKING:
    from phage.identities import Library, Source

COMPILED = ("words", "own-words", "blocks", "cuts", "reshape")
"""The tactics on logic that are made of many Boolean identities."""


@dataclass
class Setting:
    objective: str = "t"
    jobs: int = 1
    tactics: Mapping[str, Tactic] = field(default_factory=dict)
    """Those written in Python, by name."""
    identity_folders: tuple[Path, ...] = ()
    """Those that plugins bring, the built-in library among them."""
    user_identities: tuple[Source, ...] = ()
    interrupt: threading.Event = field(default_factory=threading.Event)
    tracing: bool = False
    without: frozenset[str] = frozenset()
    """The tactics and identities that the run is to leave out."""
    meter: Meter = field(default_factory=Meter)
    on_best: Callable[[int], None] = lambda t_count: None
    loading: Callable[[], AbstractContextManager[None]] = nullcontext
    """Entered while the identities are loaded, which is not part of a search's time."""

    @cached_property
    def library(self) -> Library:
        with self.loading():
            from phage.identities import load_library

            library = load_library(self.identity_folders, self.user_identities)
            return library.without(self.without) if self.without else library
