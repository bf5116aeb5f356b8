"""Proving that a gate defined through fine rotations is an X or a Z with many controls.

Qiskit exports its `mcx` that way. Read as it stands, it would take a circuit out of Clifford+T.

The proof runs the gate on every state of a basis, in integers. It keeps each wire in a state of its
own, as Qiskit's definitions do, and gives up if a step would entangle two wires.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from phage.circuit import CODE, GATES, Angle, Circuit, Layout
from phage.circuit.definitions import Step
from phage.circuit.lower import restrict
from phage.circuit.rows import is_gate
from phage.formats.reading.routine import Routine

_MOST_WIRES = 16
_MOST_GATES = 20_000
_FINEST = 1 << 40
"""The most steps into which a turn is divided."""
_DECIMAL_GRID, _ROUNDING = 1 << 20, 1e-14
"""Qiskit writes its finest angles as decimals. One this near to kπ/2²⁰ stands for that."""
_FLIPS = ("x", "cx", "ccx", "mcx")
_SIGNS = ("cz", "ccz", "mcz")
_PHASES = ("p", "cp", "mcp", "gphase")

_Move = tuple[Sequence[int], Fraction | None]
"""A phase, in turns, where all these wires are 1. With None, a Hadamard."""


class _NoProof(Exception):
    """The gate may be anything."""


class _States:
    """For each input, a phase times one state H^k (|0⟩ + e^{iφ}|1⟩)/√2 for each wire.

    Angles are whole numbers of steps. |0⟩ and |1⟩ have k = 1 and φ = 0 or π. If φ is ±π/2 then k
    is 0, so that no state is written in two ways.
    """

    def __init__(self, wires: int, steps: int) -> None:
        inputs = np.arange(1 << wires)
        self.steps, self.half = steps, steps // 2
        self.phase = np.zeros_like(inputs)
        self.k = [np.ones(len(inputs), np.bool_) for _ in range(wires)]
        self.phi = [(inputs >> wire & 1) * self.half for wire in range(wires)]

    def run(self, moves: Sequence[_Move]) -> None:
        for wires, turns in moves:
            if turns is None:
                self._hadamard(wires[0])
            elif angle := int(turns * self.steps) % self.steps:
                self._shift(wires, angle)

    def _hadamard(self, wire: int) -> None:
        """H takes φ = ±π/2 to φ = ∓π/2, with the phase ±π/4."""
        phi, quarter = self.phi[wire], self.half // 2
        up, down = phi == quarter, phi == 3 * quarter
        self.k[wire] = ~(self.k[wire] | up | down)
        for chosen, sign in ((up, 1), (down, -1)):
            self.phase[chosen] += sign * quarter // 2
            phi[chosen] += sign * self.half

    def _shift(self, wires: Sequence[int], angle: int) -> None:
        """Where no wire is |0⟩, all but one must be |1⟩. That one takes the phase gate."""
        acts = np.ones(len(self.phase), np.bool_)
        for wire in wires:
            acts &= ~self._is(wire, 0)
        free = acts.copy()
        for wire in wires:
            if not (chosen := acts & ~self._is(wire, self.half)).any():
                continue
            phi, behind = self.phi[wire], chosen & self.k[wire]
            if (chosen & ~free).any() or (angle != self.half and behind.any()):
                raise _NoProof
            free &= ~chosen
            self.phase += phi * behind  # Z·H is H·X, and X takes φ to −φ with the phase φ
            self.phi[wire] = np.where(behind, -phi, phi + angle * chosen) % self.steps
        self.phase += angle * free

    def _is(self, wire: int, phi: int) -> NDArray[np.bool_]:
        there: NDArray[np.bool_] = self.phi[wire] == phi
        return there & self.k[wire]


def simplified(routine: Routine, wires: int) -> Routine:
    """One `mcx` or `mcz` with its phase if the routine is proved to be that, else the routine."""
    if wires > _MOST_WIRES or routine.size > _MOST_GATES:
        return routine
    circuit = routine.unrolled(Layout.plain(wires))
    if not is_gate(restrict(circuit, ()).rows, "p").any():
        return routine
    everything, last = tuple(range(wires)), [((wires - 1,), None)]
    try:
        moves = _moves(circuit)
    except _NoProof:
        return routine
    sign = [(everything, Fraction(1, 2))]
    for gate, undo in (("mcx", [*last, *sign, *last]), ("mcz", sign)):
        for change in ([], last):  # of basis, which may keep the target from being entangled
            if (phase := _phase_alone([*change, *moves, *undo, *change], wires)) is not None:
                phases = [Step("gphase", (), (Angle(2 * phase),))] if phase else []
                return Routine.of(Step(gate, everything), *phases)
    return routine


def _phase_alone(moves: Sequence[_Move], wires: int) -> Fraction | None:
    """The one phase, in turns, by which the moves multiply every basis state, if that is proved."""
    if (steps := math.lcm(8, *(turns.denominator for _, turns in moves if turns))) > _FINEST:
        return None
    before, after = _States(wires, steps), _States(wires, steps)
    try:
        after.run(moves)
    except _NoProof:
        return None
    phases = np.unique(after.phase % steps)
    same = np.array_equal(after.k, before.k) and np.array_equal(after.phi, before.phi)
    return Fraction(int(phases[0]), steps) if same and len(phases) == 1 else None


def _moves(circuit: Circuit) -> list[_Move]:
    moves: list[_Move] = []
    for gate, wires, angles, *_ in restrict(circuit, (*_FLIPS, *_SIGNS, *_PHASES, "crx")):
        hadamard = (wires[-1:], None)
        if gate == "h":
            moves.append(hadamard)
        elif gate == "crx":
            turns = _turns(angles[0])
            moves += [hadamard, (wires, turns), hadamard, (wires[:1], -turns / 2)]
        elif gate in _FLIPS:
            moves += [hadamard, (wires, Fraction(1, 2)), hadamard]
        elif gate in _PHASES:
            moves.append((wires, _turns(angles[0])))
        elif eighths := 4 if gate in _SIGNS else GATES[CODE[gate]].eighths:
            moves.append((wires, Fraction(eighths, 8)))
        else:
            raise _NoProof
    return moves


def _turns(angle: Angle) -> Fraction:
    radians = float(angle.radians)
    pis = Fraction(round(radians / math.pi * _DECIMAL_GRID), _DECIMAL_GRID)
    if abs(radians) > 4 * math.tau or abs(float(pis) * math.pi - radians) > _ROUNDING:
        raise _NoProof
    return (angle.pis + pis) / 2
