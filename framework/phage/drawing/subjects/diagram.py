"""Phase gadgets on named wires."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from phage.circuit import Layout


class Part(NamedTuple):
    """Some wires, in rising order, to be added or multiplied."""

    wires: tuple[int, ...]
    negated: bool = False


@dataclass(frozen=True)
class Gadget:
    """A phase on a sum of products of wires or, if `is_product`, on a product of sums."""

    parts: tuple[Part, ...]
    angle: str
    clifford: bool = False
    is_product: bool = False
    negated: bool = False

    @classmethod
    def on_parity(cls, wires: Sequence[int], pis: Fraction) -> Gadget:
        """With the angle `pis`·π, written within (−π, π]."""
        pis = 1 - (1 - pis) % 2
        return cls(tuple(Part((w,)) for w in wires), multiple(pis, "π"), pis.denominator <= 2)

    @property
    def wires(self) -> tuple[int, ...]:
        return tuple(sorted({wire for part in self.parts for wire in part.wires}))


@dataclass(frozen=True)
class Diagram:
    wires: Sequence[str]
    sides: Sequence[Sequence[Gadget]]
    """One product of gadgets, or two that are equal."""
    caption: str
    ends: tuple[str, str] | None = None
    """The labels of boxes across all wires, before and after the gadgets."""
    given: str = ""
    """What the equality of the sides assumes."""

    @property
    def gadgets(self) -> int:
        return sum(map(len, self.sides))


def multiple(times: Fraction, symbol: str) -> str:
    """As in −3π/4."""
    factor = {1: "", -1: "−"}.get(times.numerator, str(times.numerator).replace("-", "−"))
    divisor = f"/{times.denominator}" if times.denominator > 1 else ""
    return f"{factor}{symbol}{divisor}" if times else "0"


def wire_names(layout: Layout) -> list[str]:
    members = [
        name if size == 1 else f"{name}[{index}]"
        for name, size in layout.qubit_registers
        for index in range(size)
    ]
    return [*layout.wire_names, *members[len(layout.wire_names) :]]
