"""The built-in objectives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from phage.plugin import ROTATION_PRICE, Counts, Objective, Price, hookimpl, option

_ROTATION = "The price of a rotation by an angle that is no multiple of π/4."


@dataclass(frozen=True)
class TCount(Objective):
    """The fewest T gates. Ties go to fewer two-qubit gates, and then to fewer ancillas."""

    name = "t"
    rotation: float = option(ROTATION_PRICE, _ROTATION, minimum=0)

    def price(self, counts: Counts) -> Price:
        proper = counts.t_count + self.rotation * counts.rotations
        return proper, counts.two_qubit_gates, counts.ancillas


@dataclass(frozen=True)
class CCZCount(TCount):
    """Keep CCZs whole, and price each at the two T states that it can be turned into."""

    name = "ccz"
    keeps_cczs: ClassVar[bool] = True

    def price(self, counts: Counts) -> Price:
        proper, *ties = super().price(counts)
        return proper - (7 - 2) * counts.cczs, *ties


@dataclass(frozen=True)
class Depth(CCZCount):
    """The fewest layers of Toffolis, which stay whole. Ties are settled as by `ccz`."""

    name = "depth"
    keeps_depth: ClassVar[bool] = True

    def price(self, counts: Counts) -> Price:
        """A Toffoli is three layers of T gates, so that spelling it out hides nothing."""
        return (counts.t_depth + self.rotation * counts.rotation_layers) / 3, *super().price(counts)


@dataclass(frozen=True)
class Weighted(Objective):
    """A weighted sum of T gates, two-qubit gates, ancillas and T-depth."""

    name = "weighted"
    t: float = option(1.0, "The price of a T gate.", minimum=0)
    two_qubit: float = option(0.0, "The price of a two-qubit gate.", minimum=0)
    ancillas: float = option(0.0, "The price of an ancilla.", minimum=0)
    t_depth: float = option(0.0, "The price of a layer of T gates.", minimum=0)
    measurements: float = option(0.0, "The price of a measurement.", minimum=0)
    rotation: float = option(ROTATION_PRICE, f"{_ROTATION[:-1]}, in T gates.", minimum=0)

    def price(self, counts: Counts) -> Price:
        total = self.t * (counts.t_count + self.rotation * counts.rotations)
        total += self.two_qubit * counts.two_qubit_gates + self.ancillas * counts.ancillas
        total += self.measurements * counts.measurements
        total += self.t_depth and self.t_depth * counts.t_depth
        return total, counts.t_count, counts.two_qubit_gates, counts.ancillas


@hookimpl
def phage_objectives() -> list[type[Objective]]:
    return [TCount, CCZCount, Depth, Weighted]
