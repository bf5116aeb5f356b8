"""The base of passes: a frozen dataclass that maps a circuit to a circuit."""

from __future__ import annotations

from abc import abstractmethod
from enum import Enum
from typing import TYPE_CHECKING, ClassVar

from phage.registry.component import Component

if TYPE_CHECKING:
    from phage.circuit import Circuit
    from phage.pipeline.context import Context


class Guarantee(Enum):
    """What a pass promises of its own work, always up to a global phase.

    The verifier is allowed no more than the passes that were kept have asked for.
    """

    EQUAL = "equal"
    ZEROS = "equal where the zero wires start in |0⟩"
    EPSILON = "equal within ε"
    """It may rely on the zero wires too."""


class Pass(Component):
    """A step on the whole circuit. Subclass it as a frozen dataclass, with a `name`."""

    noun: ClassVar[str] = "pass"
    plural: ClassVar[str] = "passes"
    guarantee: ClassVar[Guarantee] = Guarantee.EQUAL

    def check(self, context: Context) -> None:
        """Raise `InputError` if an option, or a file that one names, is wrong. No pass has run."""

    @abstractmethod
    def run(self, circuit: Circuit, context: Context) -> Circuit:
        """A circuit on the same wires and then any new ancillas, or the given one for no change.

        It is given core gates, with Toffolis whole. `circuit.layout.extended` adds ancillas, which
        start in |0⟩ and must end measured or in |0⟩.
        """
