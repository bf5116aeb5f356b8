"""A whole circuit as one block, for those who want to look at its gadgets."""

from phage.circuit import Circuit, expand, lower
from phage.circuit.rows import is_obstacle, without_global_phase
from phage.errors import InputError
from phage.polynomial import PhasePolynomial
from phage.translate.arrangement import Translation
from phage.translate.merging.fold import fold
from phage.translate.pauli.translation import PAULI
from phage.views.parities import Block


def block_of(circuit: Circuit, translation: Translation = PAULI) -> Block:
    """A whole unitary Clifford+T circuit as one diagonal block."""
    circuit = without_global_phase(lower(circuit))
    if is_obstacle(circuit.rows).any():
        raise InputError("only a unitary Clifford+T circuit has a phase polynomial")
    if translation.merged:
        circuit = fold(expand(circuit, "ccx", "ccz"))
    return Block.of(translation.arrange(circuit).stretch)


def polynomial_of(circuit: Circuit, translation: Translation = PAULI) -> PhasePolynomial:
    """The T gadgets of a unitary Clifford+T circuit, fused."""
    return block_of(circuit, translation).polynomial
