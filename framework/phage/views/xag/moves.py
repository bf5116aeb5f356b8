"""Changes to a network. Each is a true equality between signals, so no node changes its value."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phage.circuit.rewrites import BITS
from phage.kernels import Array
from phage.views.xag.network import Xag, integers


class Rewrite(NamedTuple):
    """The literals `roots` equal the outputs of `network`, whose inputs are the literals `leaves`.

    No root's new cone may reach that root through a leaf.
    """

    name: str
    """The identity or tactic that is credited."""
    gain: int
    """The ANDs that it is expected to save."""
    roots: Sequence[int] | Array
    leaves: Sequence[int] | Array
    network: Xag
    window: Sequence[int] | Array | None = None
    """Nodes that cut both cones, and in terms of which they are equal. None stands for the leaves'
    nodes, and an empty one for the inputs."""
    proof: int = BITS
    """How the verifier should go about it: a kind of move of `phage.circuit.rewrites`."""


@dataclass(frozen=True, eq=False)
class Move:
    """Rewrites that are made together, each stated on the network as it was before any of them.

    `Move.of` packs them. A kernel may fill the int32 arrays itself, in the order of the rewrites.
    """

    tactic: str
    names: tuple[str, ...]
    rewrites: Array
    """Rows of (place in `names`, gain, stage, proof)."""
    gates: Array
    """Rows of (kind, literal, literal), whose nodes are numbered on from the network's."""
    equalities: Array
    """Rows of (rewrite, old literal, new literal). No node is old twice."""
    windows: Array
    """Rows of (rewrite, node). A rewrite with none is an equality on the inputs."""

    @property
    def gain(self) -> int:
        """As the rewrites expect. The search credits what is really saved."""
        return int(self.rewrites[:, 1].sum())

    @classmethod
    def of(cls, tactic: str, network: Xag, rewrites: Iterable[Rewrite]) -> Move:
        """With all in one stage."""
        listed, names = list(rewrites), dict[str, int]()
        rows = [(names.setdefault(r.name, len(names)), r.gain, 0, r.proof) for r in listed]
        sizes = [len(r.network.gates) for r in listed]
        added = np.split(2 * np.arange(network.nodes, network.nodes + sum(sizes)), np.cumsum(sizes))
        own = [part for r, new in zip(listed, added, strict=False) for part in ([0], r.leaves, new)]
        starts = 2 * np.cumsum([0, *(r.network.nodes for r in listed)])
        literals = _numbered(own)[:, 1]  # of the nodes of all the small networks, in turn
        gates = np.concatenate([np.zeros((0, 3), np.int32), *(r.network.gates for r in listed)])
        gates[:, 1:] = renamed(literals, gates[:, 1:] + starts[:-1].repeat(sizes)[:, None])
        new = _numbered([r.network.outputs for r in listed])
        old = _numbered([r.roots for r in listed])
        equalities = np.column_stack([old, renamed(literals, new[:, 1] + starts[new[:, 0]])])
        windows = [np.asarray(r.leaves, int) >> 1 if r.window is None else r.window for r in listed]
        tables = integers(rows, 4), integers(gates, 3), integers(equalities, 3), _numbered(windows)
        return cls(tactic, tuple(names), *tables)


def renamed(names: Array, literals: Array) -> Array:
    """The literals, given the literal that each node has become."""
    return names[literals >> 1] ^ (literals & 1)  # type: ignore[no-any-return]


def _numbered(lists: Sequence[Sequence[int] | Array]) -> Array:
    """Rows of (which list, entry)."""
    numbers = np.arange(len(lists)).repeat([len(each) for each in lists])
    return integers(np.column_stack([numbers, np.concatenate([[], *lists])]), 2)
