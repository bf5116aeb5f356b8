"""A Clifford+T circuit as one diagonal operator: a product of phase gadgets on parities."""

from phage.views.parities.block import Block, lift
from phage.views.parities.lowering import lower
from phage.views.parities.stretch import Stretch

__all__ = ["Block", "Stretch", "lift", "lower"]
