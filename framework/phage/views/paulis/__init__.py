"""A circuit as rotations about Pauli axes, and then one Clifford.

A `Tableau` pulls the wires' X and Z back through Clifford gates, and a `Frame` carries any Paulis
forward. Neither needs Numba. For long circuits, `sparse` and `packed` hold the same in arrays.
"""

from phage.views.paulis.frame import Frame, inverse, is_clifford
from phage.views.paulis.rotations import Rotations, lift, lower
from phage.views.paulis.tableau import Pauli, Tableau

__all__ = ["Frame", "Pauli", "Rotations", "Tableau", "inverse", "is_clifford", "lift", "lower"]
