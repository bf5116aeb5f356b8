"""Showing that the outcome of a measurement does not matter.

A measurement and its corrections act on a sum Σ e^{iφ(u)} |f(u)⟩. Let μ be the measured parity.
Suppose that a step v in the variables flips μ, moves the other wires just as the corrections do,
and changes φ by the opposite of the corrections' phase, up to a constant. Then the step maps the
paths of outcome 0 one to one on the corrected paths of outcome 1. So both outcomes leave the same
state, and only outcome 0 need be followed.
"""

from __future__ import annotations

from collections.abc import Sequence

from phage.circuit import Detail
from phage.verification.algebra.linear import CONSTANT, highest, solve
from phage.verification.algebra.packed import Array
from phage.verification.algebra.quadratic import Quadratic
from phage.verification.paths.machine import Machine
from phage.verification.paths.pathsum import PathSum


def rehearse(
    machine: Machine, wire: int, outcome: int, rows: Array, details: Sequence[Detail], sign: int
) -> Machine:
    """Run gates on a copy of the wires alone, with the outcome on the measured wire."""
    state = machine.state
    copy = PathSum(state.wires.copy(), state.variables, state.deadline)
    copy.wires[wire] = outcome
    rehearsal = Machine(copy, machine.offset, sign)
    rehearsal.turned = machine.turned.copy()
    rehearsal.run(rows, details)
    return rehearsal


def same_state(
    state: PathSum, measured: int, zero: Machine, one: Machine, variables: int, spent: list[int]
) -> bool:
    """Whether a step among the variables that moves no spent parity joins the two rehearsals.

    `zero` must have been run with the opposite sign, so that the phases of the two add.
    """
    if zero.turned != one.turned or any(
        m.state.fresh or not m.state.is_clifford for m in (zero, one)
    ):
        return False
    moves = [a ^ b for a, b in zip(zero.state.wires, one.state.wires, strict=True)]
    if max(moves) > CONSTANT:
        return False
    parities = [measured, *zero.state.wires, *spent]
    step = find_step(parities, [1, *moves, *[0] * len(spent)], variables)
    if step is None or (change := state.derivative(step)) is None:
        return False
    one.state.clifford.shear(step, CONSTANT)
    change.add(one.state.clifford)
    change.add(zero.state.clifford)
    return _is_constant_where_zero(change, measured)


def find_step(parities: list[int], moves: list[int], variables: int) -> int | None:
    """A direction among the variables that changes each parity by its move, 0 or 1."""
    pairs = zip(parities, moves, strict=True)
    return solve([equation for parity, move in pairs if (equation := parity & variables | move)])


def _is_constant_where_zero(phase: Quadratic, parity: int) -> bool:
    phase.shear(highest(parity), parity)
    return phase.is_constant
