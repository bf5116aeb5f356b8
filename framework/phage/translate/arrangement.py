"""What a translation makes of a circuit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from phage.circuit import Circuit
from phage.circuit.rows import Rows
from phage.views.parities import Stretch


@dataclass(frozen=True, eq=False)
class Arrangement:
    """Clifford gates, a stretch, and Clifford gates: together, a circuit up to a global phase."""

    opening: Rows
    stretch: Stretch
    closing: Callable[[], Rows]
    """It is called only if the search gains something."""

    @classmethod
    def of(cls, opening: Circuit, body: Circuit, closing: Circuit) -> Arrangement:
        """From three circuits on the same wires. Only the body may hold T and Toffoli gates."""
        return cls(opening.rows, Stretch.of(body), lambda: closing.rows)


@dataclass(frozen=True)
class Translation:
    """A way from a circuit to phase gadgets."""

    name: str
    doc: str
    arrange: Callable[[Circuit], Arrangement]
    """It is given unconditioned h, x, y, z, s, sdg, t, tdg, cx, cz, swap, ccz and ccx gates."""
    merged: bool = True
    """Whether rotations are first merged across the whole circuit, which expands its Toffolis.

    Only then is a result with ancillas also compared with one that has none.
    """
