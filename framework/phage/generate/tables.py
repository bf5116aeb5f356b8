"""Looking up a table."""

from __future__ import annotations

import numpy as np

from phage.circuit import Circuit, CircuitBuilder
from phage.errors import InputError
from phage.generate.families import checked_layout


def table_lookup(size: int, *, width: int = 8, seed: int = 0) -> Circuit:
    """If the control is 1, add to `data` the addressed one of `size` random words of `width` bits.

    It goes by unary iteration (Babbush and others, arXiv:1805.03662), on `work` wires in |0⟩. The
    address has its low bit first, and one past the table adds nothing.
    """
    if size < 2 or width < 1 or seed < 0:
        raise InputError("a table needs 2 words or more, of 1 bit or more, and a seed of 0 or more")
    bits = (size - 1).bit_length()
    layout = checked_layout(size * (width + 6), control=1, address=bits, work=bits, data=width)
    table = np.random.PCG64(seed).random_raw((size, width)) & np.uint64(1)
    builder = CircuitBuilder()

    def select(control: int, bit: int, value: int) -> None:
        flips = [("x", [1 + bit])] * (1 - value)
        for gate in (*flips, ("ccx", [control, 1 + bit, 1 + bits + bit]), *flips):
            builder.append(*gate)

    def visit(control: int, start: int, bit: int) -> None:
        """The control is 1 where the address agrees with `start` above this bit."""
        if bit < 0:
            for place in np.flatnonzero(table[start]).tolist():
                builder.append("cx", [control, 1 + 2 * bits + place])
            return
        work, has_second = 1 + bits + bit, start + (1 << bit) < size
        select(control, bit, 0)
        visit(work, start, bit - 1)
        if has_second:
            builder.append("cx", [control, work])
            visit(work, start + (1 << bit), bit - 1)
        select(control, bit, has_second)

    visit(0, 0, bits - 1)
    return builder.build(layout)
