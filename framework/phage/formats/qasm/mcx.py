"""Seeing that a gate defined through fine rotations is an X or a Z with many controls.

Qiskit exports its `mcx` that way. Read as it stands, it would take a circuit out of Clifford+T.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from phage.circuit import CODE, GATES, Angle, Layout, Operation
from phage.circuit.angle import TOLERANCE
from phage.circuit.definitions import Step
from phage.circuit.lower import restrict
from phage.formats.reading.routine import Routine

_MOST_WIRES = 16
_MOST_GATES = 20_000


def simplified(routine: Routine, wires: int) -> Routine:
    """One `mcx` or `mcz` if the routine acts as that on a state of random phases, else itself."""
    if wires > _MOST_WIRES or routine.size > _MOST_GATES:
        return routine
    circuit = restrict(routine.unrolled(Layout.plain(wires)), ())
    gates = {GATES[code] for code in np.unique(circuit.rows[:, 0])}
    if GATES[CODE["p"]] not in gates or not all(gate.unitary for gate in gates):
        return routine
    state = np.exp(2j * np.pi * np.random.default_rng(0).random((2,) * wires))
    result = _run(circuit, state.copy())
    for candidate in ("mcx", "mcz"):
        step = Step(candidate, tuple(range(wires)))
        ratio = result / _run([Operation(*step)], state.copy())
        if np.abs(ratio - ratio.flat[0]).max() <= TOLERANCE:
            phase = Angle.of(float(np.angle(ratio.flat[0])))
            return Routine.of(step, *[Step("gphase", (), (phase,))] * (phase != Angle()))
    return routine


def _run(circuit: Iterable[Operation], state: NDArray[np.complex128]) -> NDArray[np.complex128]:
    for gate, wires, angles, *_ in circuit:
        if gate in ("x", "cx", "mcx"):
            _flip(state, wires)
        elif gate == "h":
            zero, one = np.moveaxis(state, wires[0], 0)
            zero[...], one[...] = (zero + one) / np.sqrt(2), (zero - one) / np.sqrt(2)
        elif gate == "mcz":
            _where_set(state, wires)[...] *= -1
        else:
            angle = angles[0] if angles else Angle.pi(GATES[CODE[gate]].eighths or 0, 4)
            _where_set(state, wires)[...] *= np.exp(1j * float(angle))
    return state


def _where_set(state: NDArray[np.complex128], wires: Sequence[int]) -> NDArray[np.complex128]:
    """A view of the amplitudes where all these wires are 1."""
    return state[tuple(slice(int(axis in wires), None) for axis in range(state.ndim))]


def _flip(state: NDArray[np.complex128], wires: Sequence[int]) -> None:
    view = _where_set(state, wires[:-1])
    view[...] = np.flip(view, wires[-1]).copy()
