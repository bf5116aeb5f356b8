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
    """Rewritees that are made together, each stated on the network as it was before any of them.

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
        names: dict[str, int] = {}
        credits, gates, equalities, windows, nodes = [], [], [], [], network.nodes
        for number, (name, gain, roots, leaves, new, window, proof) in enumerate(rewrites):
            added = 2 * np.arange(nodes, nodes := nodes + len(new.gates))
            literals = np.concatenate([[0], integers(leaves), added])
            gates.append(np.column_stack([new.gates[:, 0], renamed(literals, new.gates[:, 1:])]))
            equalities.append(_numbered(number, roots, renamed(literals, new.outputs)))
            windows.append(_numbered(number, integers(leaves) >> 1 if window is None else window))
            credits.append((names.setdefault(name, len(names)), gain, 0, proof))
        arrays = _stacked(gates, 3), _stacked(equalities, 3), _stacked(windows, 2)
        return cls(tactic, tuple(names), integers(credits, 4), *arrays)


def renamed(names: Array, literals: Array) -> Array:
    """The literals, given the literal that each node has become."""
    return names[literals >> 1] ^ (literals & 1)  # type: ignore[no-any-return]


def _numbered(number: int, *columns: Sequence[int] | Array) -> Array:
    return np.column_stack([np.full(len(columns[0]), number), *columns])


def _stacked(blocks: list[Array], columns: int) -> Array:
    return integers(np.concatenate(blocks) if blocks else [], columns)
