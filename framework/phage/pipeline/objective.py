"""The base of objectives, which say which of two circuits is the better."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar

from phage.pipeline.machine import Machine
from phage.registry.component import Component

if TYPE_CHECKING:
    from phage.circuit import Counts

Price = tuple[float, ...]
"""Lower is better. The first entry is the price proper, and the others break ties."""

ROTATION_PRICE = 60.0
"""About how many T gates it takes to approximate a rotation by another angle."""


class Objective(Component):
    """A way to price circuits. Subclass it as a frozen dataclass, with a `name`."""

    noun: ClassVar[str] = "objective"
    plural: ClassVar[str] = "objectives"
    keeps_cczs: ClassVar[bool] = False
    """Whether CCZs stay whole and searches save CCZs. If not, they are spelt out in T gates."""
    keeps_depth: ClassVar[bool] = False
    """Whether the search on logic must not deepen its network, and ANDs wait for no ancilla."""

    @abstractmethod
    def price(self, counts: Counts) -> Price:
        """A guide's must not fall when a count rises, or routes that could win are cut short."""

    @property
    def guides(self) -> Sequence[Objective]:
        """The passes run once under each of these, and this one's price chooses the result."""
        return (self,)

    @property
    def last_passes(self) -> str:
        """These are tried on each guide's result, under this objective, and kept if they gain."""
        return ""

    @property
    def machine(self) -> Machine:
        """That on which the summary gives the spacetime cost."""
        return Machine()
