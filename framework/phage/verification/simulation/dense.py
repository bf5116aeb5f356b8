"""Comparing two programs on few wires, with state vectors in floating point.

A program becomes a list of branches, each an operator applied to a set of inputs. Two programs are
equal when, for each value of the result bits, their branches add up to the same channel.
"""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from random import Random

import numpy as np

from phage.circuit import CODE, GATES, Operation
from phage.verification.algebra.packed import Array
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.paths.pathsum import radians
from phage.verification.program import Program, holds

LARGEST = 22
"""The most amplitudes in one branch, as a power of 2."""
_MEMORY = 1 << 25
"""The most amplitudes in all branches."""
_NEGLIGIBLE = 1e-13
_HALF = math.sqrt(0.5)
_KETS = {
    "0": (1, 0),
    "1": (0, 1),
    "+": (_HALF, _HALF),
    "-": (_HALF, -_HALF),
    "r": (_HALF, 1j * _HALF),
    "l": (_HALF, -1j * _HALF),
}


@dataclass
class DenseBranch:
    amplitudes: Array
    """One axis for each wire, and a last one for the inputs."""
    bits: dict[int, int]
    outcomes: tuple[int, ...] = ()


def inner(left: Array, right: Array) -> complex:
    """⟨left|right⟩. Not by BLAS, whose threads make small sums far slower on a busy machine."""
    return complex((left.conj() * right).sum())


def length(amplitudes: Array) -> float:
    return math.sqrt(inner(amplitudes, amplitudes).real)


def random_inputs(program: Program, number: int, random: Random) -> list[str]:
    return [program.narrowed(random.choices(list(_KETS), k=program.data)) for _ in range(number)]


def allowed(program: Program) -> Array:
    """For each basis state, whether the zero wires are 0 in it."""
    mask = sum(1 << program.data - 1 - wire for wire in program.zero)
    found: Array = np.arange(1 << program.data) & mask == 0
    return found


def basis_states(program: Program) -> Array:
    """Those that are allowed, as columns."""
    states = np.flatnonzero(allowed(program))
    columns = np.zeros((1 << program.data, len(states)))
    columns[states, np.arange(len(states))] = 1
    return columns


def vectors(inputs: list[str]) -> Array:
    """The product states, as columns."""
    columns = [reduce(np.kron, [_KETS[c] for c in given], np.ones(1, complex)) for given in inputs]
    return np.stack(columns, axis=1)


def simulate(program: Program, inputs: Array, deadline: Deadline) -> list[DenseBranch]:
    """Measured ancillas are put back to |0⟩ after their last use, so that branches can merge."""
    start = np.zeros((len(inputs), 1 << len(program.ancillas), inputs.shape[1]), complex)
    start[:, 0] = inputs
    branches = [DenseBranch(start.reshape((2,) * program.circuit.wires + (-1,)), {})]
    last_reads = _last_reads(program)
    finished = {program.last_use(w) for w in program.ancillas if w not in program.clean}
    for place, operation in enumerate(program.circuit):
        deadline.check()
        branches = [
            new for old in branches for new in _apply(program, operation, old, place in finished)
        ]
        if len(branches) > 1 and (
            place in last_reads.values() or operation.gate in ("measure", "reset")
        ):
            live = program.shared | {bit for bit, last in last_reads.items() if last > place}
            branches = _merged(branches, live, deadline)
            if len(branches) * start.size > _MEMORY:
                raise UndecidedError("there are too many outcomes for a dense simulation")
    for branch in branches:
        for wire in program.clean if program.postselect else ():
            _part(branch.amplitudes, {wire: 1})[...] = 0
    return branches


def _last_reads(program: Program) -> dict[int, int]:
    last: dict[int, int] = {}
    for start, stop in program.spans():
        if condition := program.circuit[start].condition:
            last |= dict.fromkeys(condition.bits, stop - 1)
    return last


def _apply(
    program: Program, operation: Operation, branch: DenseBranch, is_last: bool
) -> Iterator[DenseBranch]:
    if not holds(operation.condition, branch.bits):
        yield branch
    elif operation.gate in ("measure", "reset"):
        is_outcome = operation.bit is not None and operation.bit not in program.shared
        is_selected = program.postselect and is_outcome and operation.wires[0] >= program.data
        for outcome in (0,) if is_selected else (0, 1):
            yield from _collapsed(branch, operation, outcome, is_last)
    else:
        _apply_gate(branch.amplitudes, operation)
        yield branch


def _collapsed(
    branch: DenseBranch, operation: Operation, outcome: int, is_last: bool
) -> Iterator[DenseBranch]:
    wire, bit = operation.wires[0], operation.bit
    kept = _part(branch.amplitudes, {wire: outcome})
    if length(kept) > _NEGLIGIBLE * length(branch.amplitudes):
        amplitudes = np.zeros_like(branch.amplitudes)
        _part(amplitudes, {wire: 0 if bit is None or is_last else outcome})[...] = kept
        if bit is None:
            yield replace(branch, amplitudes=amplitudes)
        else:
            yield DenseBranch(amplitudes, branch.bits | {bit: outcome}, (*branch.outcomes, outcome))


def _merged(
    branches: list[DenseBranch], live: frozenset[int], deadline: Deadline
) -> list[DenseBranch]:
    """Branches that are proportional, and agree on the bits that still matter, become one."""
    groups: dict[frozenset[int], list[DenseBranch]] = defaultdict(list)
    for branch in branches:
        deadline.check()
        group = groups[frozenset(bit for bit in live if branch.bits.get(bit))]
        if not any(_absorb(other.amplitudes, branch.amplitudes) for other in group):
            group.append(branch)
    return [branch for group in groups.values() for branch in group]


def _absorb(kept: Array, other: Array) -> bool:
    factor = inner(kept, other) / inner(kept, kept)
    if length(other - factor * kept) > 10 * _NEGLIGIBLE * length(other):
        return False
    kept *= math.hypot(1, abs(factor))
    return True


def _part(amplitudes: Array, values: dict[int, int]) -> Array:
    """A view of the amplitudes where the wires have these values."""
    return amplitudes[tuple(values.get(axis, slice(None)) for axis in range(amplitudes.ndim))]


def _apply_gate(amplitudes: Array, operation: Operation) -> None:
    name, wires = operation.gate, operation.wires
    if name == "opaque":
        return _apply_stand_in(amplitudes, operation)
    controls = dict.fromkeys(wires, 1)
    one = _part(amplitudes, controls)
    if name in ("p", "gphase"):
        one *= cmath.exp(1j * radians(operation.angles[0]))
    elif name in ("cz", "ccz"):
        one *= -1
    elif eighths := GATES[CODE[name]].eighths:
        one *= cmath.exp(0.25j * math.pi * eighths)
    else:
        zero = _part(amplitudes, controls | {wires[-1]: 0})
        if name == "swap":
            one = _part(amplitudes, controls | {wires[0]: 0})
        if name == "h":
            zero[...], one[...] = (zero + one) * _HALF, (zero - one) * _HALF
        elif name == "y":
            zero[...], one[...] = -1j * one, 1j * zero
        else:
            zero[...], one[...] = one, zero.copy()
    return None


def _apply_stand_in(amplitudes: Array, operation: Operation) -> None:
    """An opaque gate may be any unitary, so take a random one that its name and angles fix."""
    size, angles = 1 << len(operation.wires), [f"{float(a):.9f}" for a in operation.angles]
    if size > 1 << 10:
        raise UndecidedError("an opaque gate is too wide for a dense simulation")
    random = np.random.default_rng(Random(f"{operation.label}{angles}").getrandbits(64))
    unitary = np.linalg.qr(random.normal(size=(size, size, 2)) @ [1, 1j])[0]
    view = np.moveaxis(amplitudes, operation.wires, range(len(operation.wires)))
    view[...] = (unitary @ view.reshape(size, -1)).reshape(view.shape)
