"""What a proved identity hands to the tactics."""

from __future__ import annotations

from dataclasses import dataclass

Ccz = tuple[int, int, int]


@dataclass(frozen=True)
class Instance:
    """An identity at one size, and one member of its family. Bit i of a mask is `wires[i]`."""

    label: str
    wires: tuple[str, ...]
    odd: tuple[int, ...] | None
    """The masks, in rising order, whose angle in left·right⁻¹ is an odd multiple of π/4.

    None when some angle is finer or symbolic, or the claim has a `given`: then the instance cannot
    act on the T gadgets of a block.
    """
    left_cczs: tuple[Ccz, ...] = ()
    right_cczs: tuple[Ccz, ...] = ()
    """The `ccz` statements of each side, in the order written."""
