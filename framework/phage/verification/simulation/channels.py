"""The verdict of a dense simulation."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from random import Random

import numpy as np

from phage.circuit import Angle
from phage.verification import wording
from phage.verification.algebra.packed import Array
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.paths.miter import DIRTY, TOLERANCE
from phage.verification.program import Program
from phage.verification.simulation.dense import (
    LARGEST,
    DenseBranch,
    allowed,
    basis_states,
    inner,
    length,
    random_inputs,
    simulate,
    vectors,
)
from phage.verification.verdict import DENSE, Verdict, Witness

_WITNESS_TRIES = 32
_SAMPLES = 8
_NOISE, _PLAIN = 1e-12, 1e-4
_OTHER_STATE = "the outputs are different states, or come with different probabilities"

Channel = dict[frozenset[int], list[DenseBranch]]
"""Branches with a matrix of amplitudes, by the result bits that are 1."""


def dense_cost(reference: Program, candidate: Program, every_input: bool) -> float:
    """About how many seconds `compare_densely` takes; infinite if it would not fit in memory."""
    inputs = reference.data - len(reference.zero) if every_input else _SAMPLES.bit_length() - 1
    if max(reference.circuit.wires, candidate.circuit.wires) + inputs > LARGEST:
        return float("inf")
    circuits = reference.circuit, candidate.circuit
    return sum(len(c) * (1e-5 + 4e-9 * 2.0 ** (c.wires + inputs)) for c in circuits)


def compare_densely(
    reference: Program, candidate: Program, every_input: bool, seed: int, deadline: Deadline
) -> Verdict:
    number = _WITNESS_TRIES if every_input else _SAMPLES - 1
    tries = random_inputs(reference, number, Random(seed))
    inputs = (
        basis_states(reference) if every_input else _with_a_generic_state(reference, tries, seed)
    )
    expected, found = (channel(program, inputs, deadline) for program in (reference, candidate))
    if not expected or not found:
        if not expected and not found:
            raise UndecidedError("neither postselection ever succeeds")
        reason = "one circuit's postselection never succeeds"
        return Verdict("different", "numerical", DENSE, reason, Witness(tries[0]))
    if channel_distance(expected, found)[0] > TOLERANCE:
        mixes = vectors(tries)[allowed(reference)] if every_input else np.eye(_SAMPLES, len(tries))
        return _difference(expected, found, tries, mixes)
    is_complete = every_input and not reference.has("opaque") and not candidate.has("opaque")
    where = wording.inputs(reference) if every_input else f"{_SAMPLES} random states"
    reason = f"the same on {where} and for every outcome, to within {TOLERANCE:.0e}"
    phase = _phase(expected, found) if reference.is_unitary and candidate.is_unitary else None
    return Verdict("equal", "numerical" if is_complete else "sampled", DENSE, reason, phase=phase)


def _with_a_generic_state(program: Program, tries: list[str], seed: int) -> Array:
    """Product states can be named as witnesses, but only a generic one sees every difference."""
    columns = vectors(tries)
    real, imaginary = np.random.default_rng(seed).normal(size=(2, len(columns)))
    generic = (real + 1j * imaginary) * allowed(program)
    return np.column_stack([columns, generic / length(generic)])


def channel(program: Program, inputs: Array, deadline: Deadline) -> Channel:
    """Scaled to trace 1, with amplitudes by data, ancillas and input."""
    groups, branches = defaultdict(list), simulate(program, inputs, deadline)
    total = np.sqrt(sum(length(branch.amplitudes) ** 2 for branch in branches))
    if total < 1e-7 * np.sqrt(0.5) ** len(program.events):
        return {}
    for branch in branches:
        matrix = branch.amplitudes.reshape(len(inputs), -1, inputs.shape[1]) / total
        results = frozenset(bit for bit in program.shared if branch.bits.get(bit))
        groups[results].append(replace(branch, amplitudes=matrix))
    return groups


def channel_distance(expected: Channel, found: Channel) -> tuple[float, tuple[int, ...]]:
    """The largest gap between the channels, and the outcomes of a branch that shows it."""
    gaps: list[tuple[float, tuple[int, ...]]] = []
    for results in expected.keys() | found.keys():
        ours, theirs = expected.get(results, []), found.get(results, [])
        columns = np.stack([branch.amplitudes[:, 0].ravel() for branch in ours + theirs], axis=1)
        small = np.asarray(np.linalg.qr(columns, mode="r"))
        left, right = small[:, : len(ours)], small[:, len(ours) :]
        gap = right @ right.conj().T - left @ left.conj().T
        excess = np.einsum("ij,ik,kj->j", right.conj(), gap, right).real
        outcomes = theirs[int(excess.argmax())].outcomes if theirs else None
        if outcomes is None:
            outcomes = max(
                (b for g in found.values() for b in g), key=lambda b: length(b.amplitudes)
            ).outcomes
        gaps.append((length(gap), outcomes))
        gaps += [(2 * _dirt(b), b.outcomes) for b in theirs]
        gaps += [(2 * _dirt(b), outcomes) for b in ours]
    return max(gaps)


def _dirt(branch: DenseBranch) -> float:
    """The size of the part in which an ancilla is not |0⟩."""
    return length(branch.amplitudes[:, 1:])


def _difference(expected: Channel, found: Channel, tries: list[str], mixes: Array) -> Verdict:
    """With the first input that shows it plainly, or else the one that shows it best."""
    reason = "the outputs differ, though no product state was found that shows it"
    largest, witness = _NOISE, None
    for given, mix in zip(tries, mixes.T[:, :, None], strict=True):
        ours, theirs = _applied(expected, mix), _applied(found, mix)
        gap, outcomes = channel_distance(ours, theirs)
        if gap > largest + _NOISE:
            largest, witness = gap, Witness(given, outcomes)
            groups = [*ours.values(), *theirs.values()]
            is_dirty = any(_dirt(branch) > TOLERANCE for group in groups for branch in group)
            reason = DIRTY if is_dirty else _OTHER_STATE
        if largest > _PLAIN:
            break
    return Verdict("different", "numerical", DENSE, reason, witness)


def _applied(groups: Channel, mix: Array) -> Channel:
    """To one combination of its inputs."""
    return {
        results: [replace(branch, amplitudes=branch.amplitudes @ mix) for branch in group]
        for results, group in groups.items()
    }


def _phase(expected: Channel, found: Channel) -> Angle:
    (first,), (second,) = expected[frozenset()], found[frozenset()]
    return Angle.of(float(np.angle(inner(first.amplitudes[:, 0], second.amplitudes[:, 0]))))
