"""The families whose cost lies in rotations by other angles than π/4."""

from __future__ import annotations

from phage.circuit import Angle, Circuit, CircuitBuilder
from phage.errors import InputError
from phage.generate.families import checked_layout

_COUPLING, _FIELD = Angle.of(0.3), Angle.of(0.22)


def fourier_transform(size: int) -> Circuit:
    """The quantum Fourier transform on `size` wires, with wire 0 as the least significant bit."""
    layout, builder = checked_layout(size * (size + 2) // 2, q=size), CircuitBuilder()
    if size > 1000:
        raise InputError(f"a Fourier transform has at most 1,000 wires, not {size:,}")
    angles = [Angle.pi(1, 2**distance) for distance in range(size)]
    for target in reversed(range(size)):
        builder.append("h", (target,))
        for control in reversed(range(target)):
            builder.append("cp", (control, target), (angles[target - control],))
    for wire in range(size // 2):
        builder.append("swap", (wire, size - 1 - wire))
    return builder.build(layout)


def ising_evolution(size: int, *, steps: int = 5) -> Circuit:
    """Trotter steps of the transverse-field Ising model, on an open square of `size` × `size`."""
    if steps < 1:
        raise InputError(f"the number of steps must be at least 1, not {steps}")
    sites = size * size
    layout, builder = checked_layout(steps * (3 * sites - 2 * size), q=sites), CircuitBuilder()
    bonds = [(site, site + 1) for site in range(sites) if (site + 1) % size]
    bonds += [(site, site + size) for site in range(sites - size)]
    for bond in bonds:
        builder.append("rzz", bond, (_COUPLING,))
    for site in range(sites):
        builder.append("rx", (site,), (_FIELD,))
    step = builder.rows()
    for _ in range(steps - 1):
        builder.extend(step)
    return builder.build(layout)
