"""What a picture shows, apart from where."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from phage.support.limits import require

MAX_WIRES = 64
MAX_GADGETS = 1_000


@dataclass(frozen=True)
class Gadget:
    wires: tuple[int, ...]
    """In rising order."""
    angle: str
    clifford: bool = False

    @classmethod
    def of(cls, wires: Sequence[int], pis: Fraction) -> Gadget:
        """With the angle `pis`·π, written within (−π, π]."""
        pis = 1 - (1 - pis) % 2
        factor = {1: "", -1: "−"}.get(pis.numerator, str(pis.numerator).replace("-", "−"))
        divisor = f"/{pis.denominator}" if pis.denominator > 1 else ""
        return cls(tuple(wires), f"{factor}π{divisor}", pis.denominator <= 2)


@dataclass(frozen=True)
class Diagram:
    wires: Sequence[str]
    sides: Sequence[Sequence[Gadget]]
    """One product of gadgets, or two that are equal."""
    caption: str
    ends: tuple[str, str] | None = None
    """The labels of boxes across all wires, before and after the gadgets."""


def require_drawable(wires: int, gadgets: int) -> None:
    require(wires, MAX_WIRES, "wires to draw")
    require(gadgets, MAX_GADGETS, "gadgets to draw")
