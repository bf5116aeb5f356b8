"""Identities on sets and between numbers, compiled into tactics on whole words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from phage.tactics.moves import Proposal
from phage.tactics.words.carries import rewrite_carries
from phage.tactics.words.chains import rewrite_chains
from phage.tactics.words.draft import Draft
from phage.tactics.words.families import Families
from phage.tactics.words.priorities import rewrite_priorities
from phage.tactics.words.selections import rewrite_selections
from phage.tactics.words.sums import rewrite_sums
from phage.views.xag import Xag

__all__ = ["logic_tactics"]

_FINDERS = [rewrite_carries, rewrite_sums, rewrite_priorities, rewrite_chains, rewrite_selections]
_WORK_PER_NODE = 500


class WordLibrary(Protocol):
    """What matching needs of a library."""

    @property
    def boolean(self) -> Mapping[str, Any]: ...

    @property
    def numeric(self) -> Mapping[str, Any]: ...

    @property
    def own(self) -> Sequence[str]: ...


def logic_tactics(library: WordLibrary, names: Sequence[str] = ()) -> list[Any]:
    """`words` for the library's identities and `own-words` for the user's, or one for each name."""
    known = {**library.boolean, **library.numeric}
    installed = [name for name in known if name not in library.own]

    def tactic(name: str, first: Sequence[str]) -> Words:
        order = dict.fromkeys([*first, *installed])
        kinds = (
            [kind[n] for n in order if n in kind] for kind in (library.boolean, library.numeric)
        )
        return Words(name, Families(*kinds), frozenset(first), not {*first}.isdisjoint(library.own))

    sized = [n for n in names or library.own if n in known and getattr(known[n], "sizes", True)]
    if names:
        return [tactic(name, [name]) for name in sized]
    return [tactic("own-words", sized)] * bool(sized) + [tactic("words", [])]


@dataclass(frozen=True)
class Words:
    """Adder trees, multipliers, chains and selections, each replaced as a whole."""

    view = "logic"
    name: str
    families: Families
    wanted: frozenset[str]
    """If there are any, a move must use one of these identities. The others only serve them."""
    users: bool

    def propose(self, network: Xag, rng: np.random.Generator, limit: int) -> Proposal:
        draft = Draft(network)
        for finder in _FINDERS:
            finder(draft, self.families)
        moves = [m for m in draft.moves(self.name) if not self.wanted or self.wanted & {*m.names}]
        return Proposal(moves, draft.tries, 1000 * draft.work + _WORK_PER_NODE * network.nodes)
