"""The circuit families."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phage.circuit import CODE, Circuit, Layout, Register
from phage.circuit.circuit import ROW_WIDTH
from phage.errors import InputError
from phage.generate.moduli import checked_modulus
from phage.support import limits


def gf_multiplier(size: int, *, modulus: str | int | Iterable[int] | None = None) -> Circuit:
    """Schoolbook multiplication in GF(2^size): |a, b, 0⟩ to |a, b, ab⟩, with size² Toffolis.

    The high half of the product is gathered first and multiplied by x^size in place.
    """
    layout = checked_layout(size * size, a=size, b=size, c=size)
    middle = checked_modulus(size, modulus)[1:-1]
    limits.require(size * (size + len(middle)), limits.GATES, "gates")
    b, c = size, 2 * size
    blocks = []
    for k in range(size - 1):
        j = np.arange(k + 1, size)
        blocks.append(_rows("ccx", size + k - j, b + j, c + k))
    for k in reversed(range(size - 1)):
        blocks.append(_rows("cx", c + k, c + (k + np.array(middle)) % size))
    for k in reversed(range(size)):
        j = np.arange(k + 1)
        blocks.append(_rows("ccx", k - j, b + j, c + k))
    return Circuit(layout, np.concatenate(blocks))


def toffoli_ladder(size: int) -> Circuit:
    """A NOT with `size` controls, as 2·size − 3 Toffolis on size − 2 work wires in |0⟩."""
    if size < 2:
        raise InputError("a Toffoli ladder needs at least 2 controls")
    layout = checked_layout(2 * size, control=size, work=size - 2, target=1)
    links = size + np.arange(size - 1)
    up = _rows("ccx", np.arange(1, size), np.append(0, links[:-1]), links)
    return Circuit(layout, np.concatenate([up, up[-2::-1] if size > 2 else up[:0]]))


def ripple_adder(size: int) -> Circuit:
    """Cuccaro's adder: b becomes a + b + cin, and the last carry is added to cout."""
    layout = checked_layout(6 * size, cin=1, a=size, b=size, cout=1)
    a = 1 + np.arange(size)
    b, carry = a + size, a - 1
    majority = [_rows("cx", a, b), _rows("cx", a, carry), _rows("ccx", carry, b, a)]
    unmajority = [_rows("ccx", carry, b, a), _rows("cx", a, carry), _rows("cx", carry, b)]
    blocks = [np.stack(majority, 1), _rows("cx", size, 2 * size + 1), np.stack(unmajority, 1)[::-1]]
    return Circuit(layout, np.concatenate([block.reshape(-1, ROW_WIDTH) for block in blocks]))


def random_clifford_t(size: int, *, gates: int | None = None, seed: int = 0) -> Circuit:
    """Random gates on `size` wires, 20 for each by default: H, S, T and CNOT are equally likely."""
    gates = 20 * size if gates is None else gates
    if gates < 0 or seed < 0:
        raise InputError("the number of gates and the seed cannot be negative")
    layout = checked_layout(gates, q=size)
    names = ["h", "h", "s", "sdg", "t", "tdg"] + ["cx", "cx"] * (size > 1)
    words = np.random.PCG64(seed).random_raw((3, gates))  # a stream that NumPy never changes
    kind, first, gap = (words >> np.uint64(1)).astype(np.int64)
    rows = _rows("cx", first % size, (first % size + 1 + gap % max(size - 1, 1)) % size)
    rows[:, 0] = np.array([CODE[name] for name in names])[kind % len(names)]
    rows[rows[:, 0] != CODE["cx"], 2] = -1
    return Circuit(layout, rows)


def checked_layout(gates: int, **sizes: int) -> Layout:
    limits.require(sum(sizes.values()), limits.WIRES, "wires")
    limits.require(gates, limits.GATES, "gates")
    return Layout(tuple(Register(name, size) for name, size in sizes.items() if size))


def _rows(gate: str, *wires: ArrayLike) -> NDArray[np.int32]:
    columns = np.broadcast_arrays(CODE[gate], *(*wires, -1, -1)[:3], 0)
    return np.stack(columns, axis=-1).astype(np.int32).reshape(-1, ROW_WIDTH)
