"""The moves that turned one network of ANDs and XORs into another, as a hint for the verifier."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.int32]

AND, XOR = 0, 1
"""The kinds of gate."""
BITS, WORD = 0, 1
"""The kinds of move, which suggest a prover.

The equalities of `BITS` are proved in turn, and each helps the next. Those of `WORD` are the bits
of two integers that adders make, low bit first. Its window is followed by a 0, and then by the
gates in an order in which they can be replaced by their polynomials.
"""
COLUMNS = {
    "sources": (2,),
    "gates": (3,),
    "outputs": (),
    "moves": (4,),
    "equalities": (2,),
    "windows": (),
}
"""The shape of one row of each table."""


class Rewrites(NamedTuple):
    """A network that only grows, and equalities between its signals. None of it is trusted.

    Node 0 is the constant 0, the inputs follow, and then the gates. A literal is twice a node, plus
    1 if it is negated. Once an equality is proved, its old literal is *forwarded*: every gate,
    window, output and later equality that names it means the new one.
    """

    sources: Table
    """(place, wire) for each input: what that wire holds after so many gates of the circuit before.

    No input may be a function of this network's own gates.
    """
    gates: Table
    """(kind, literal, literal), each after its operands: the first network's, then the moves'."""
    outputs: Table
    """The literal of each value that the rest of the circuit uses, or that a wire ends with.

    With nothing forwarded, their cones have the products of the circuit before. With everything
    forwarded, they have those of the circuit after.
    """
    moves: Table
    """(sweep, kind, end in `equalities`, end in `windows`), in order.

    A run of moves with one number for `sweep` is proved on the network as it was before them all.
    """
    equalities: Table
    """(old literal, new literal)."""
    windows: Table
    """Nodes at which a move's cones may be cut. The cones also end at the inputs."""
