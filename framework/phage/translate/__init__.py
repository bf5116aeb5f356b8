"""From a circuit to Clifford │ phase gadgets │ measurements and Clifford."""

from phage.translate.arrangement import Arrangement, Translation
from phage.translate.moveh.translation import MOVEH
from phage.translate.pauli.translation import PAULI
from phage.translate.single_block import block_of, polynomial_of
from phage.views.parities import Stretch

__all__ = ["MOVEH", "PAULI", "Arrangement", "Stretch", "Translation", "block_of", "polynomial_of"]
