"""Boolean identities compiled into tactics, which match by function."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, Protocol

import numpy as np

from phage.tactics.boolean.blocks import BlockRewriting
from phage.tactics.boolean.classes import CutRewriting
from phage.tactics.boolean.patterns import Pattern, Patterns
from phage.tactics.moves import Proposal, Tactic
from phage.views.xag import MOST_TABULATED, Xag

__all__ = ["logic_tactics"]

_WIDEST_SIZE = 8
"""A user's identity on sets is matched here at the sizes with up to so many wires."""


class BooleanLibrary(Protocol):
    """What matching needs of a library."""

    @property
    def boolean(self) -> Mapping[str, Any]: ...

    @property
    def own(self) -> Sequence[str]: ...


def logic_tactics(library: BooleanLibrary, names: Sequence[str] = ()) -> list[Tactic]:
    """One for each named identity, or else for each of the user's and three for the library's.

    Those are `blocks`, `cuts`, and `reshape`, which is `cuts` with moves that gain nothing too.
    """
    chosen = [name for name in names or library.own if name in library.boolean]
    tactics: list[Any] = [_Single(library.boolean[name], name in library.own) for name in chosen]
    if not names:
        fixed = [
            i for name, i in library.boolean.items() if name not in library.own and not i.sizes
        ]
        patterns = _patterns(fixed)
        tactics += [
            BlockRewriting("blocks", patterns, False),
            CutRewriting("cuts", patterns, False),
        ]
        tactics.append(CutRewriting("reshape", patterns, False, sideways=True))
    return tactics


def _patterns(identities: Sequence[Any]) -> Patterns:
    def made() -> Iterator[Pattern]:
        for identity in identities:
            for sizes in identity.small_sizes(_WIDEST_SIZE) if identity.sizes else [{}]:
                sides = identity.at(sizes)
                if sides.left.inputs <= MOST_TABULATED and len(sides.left.outputs):
                    dearer, cheaper = sides.dearer_first
                    yield Pattern(identity.name, dearer, cheaper, sides.given)

    return cache(lambda: list(made()))


class _Single:
    """The tactic of one identity, under its name."""

    view = "logic"

    def __init__(self, identity: Any, users: bool) -> None:
        self.name, self.users, patterns = identity.name, users, _patterns([identity])
        self._parts = [kind(self.name, patterns, users) for kind in (BlockRewriting, CutRewriting)]

    def propose(self, network: Xag, rng: np.random.Generator, limit: int) -> Proposal:
        proposals = [part.propose(network, rng, limit) for part in self._parts]
        moves = sorted((move for each in proposals for move in each.moves), key=lambda m: -m.gain)
        tries, work = (sum(getattr(each, key) for each in proposals) for key in ("tries", "work"))
        return Proposal(moves[:limit], tries, work)
