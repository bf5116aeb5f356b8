"""The distance between two programs on few wires, by dense simulation."""

from __future__ import annotations

from random import Random

import numpy as np

from phage.verification.algebra.packed import Array
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.program import Program
from phage.verification.simulation.channels import Channel, channel
from phage.verification.simulation.dense import basis_states, random_inputs, vectors
from phage.verification.verdict import DENSE, Verdict, Witness
from phage.verification.wording import inputs

_TRIES = 32
_ROUNDING = 1e-14
"""For each gate."""


def measure_densely(
    reference: Program, candidate: Program, epsilon: float, deadline: Deadline
) -> Verdict:
    """One choice of phases bounds the distance from above, and any input from below."""
    basis, pairs = basis_states(reference), _pairs(reference, candidate, deadline)
    slack = rounding(reference, candidate)
    if (upper := _upper_bound(pairs)) + slack <= epsilon:
        reason = f"within {upper + slack:.3g} of each other on {inputs(reference)}"
        reason += ", up to a global phase"
        return Verdict("equal", "numerical", DENSE, reason, distance=upper + slack)
    tries = random_inputs(reference, _TRIES, Random(0))
    gaps = [_gap(pairs, basis.T @ vector) for vector in vectors(tries).T]
    witness = Witness(tries[int(np.argmax(gaps))]) if max(gaps) - slack > epsilon else None
    lower = upper if len(pairs) == 1 and _is_rotated(*pairs[0]) else max(gaps)
    if lower - slack <= epsilon:
        raise UndecidedError(f"the distance lies between {lower:.3g} and {upper:.3g}")
    reason = f"the distance is at least {lower:.3g}, which is more than {epsilon:g}"
    return Verdict("different", "numerical", DENSE, reason, witness)


_Pair = tuple[Array, Array]
"""For one value of the results: the wanted operator, and the stack of those of all branches."""


def dense_bound(reference: Program, candidate: Program, deadline: Deadline) -> float:
    return _upper_bound(_pairs(reference, candidate, deadline)) + rounding(reference, candidate)


def rounding(reference: Program, candidate: Program) -> float:
    """For rounding, and for branches that were merged as proportional."""
    sizes = (len(p.circuit) + 1000 * len(p.events) + (1 << p.data) for p in (reference, candidate))
    return _ROUNDING * sum(sizes)


def _pairs(reference: Program, candidate: Program, deadline: Deadline) -> list[_Pair]:
    if reference.has("opaque") or candidate.has("opaque"):
        raise UndecidedError("opaque gates have no matrix")
    basis = basis_states(reference)
    expected, found = (channel(program, basis, deadline) for program in (reference, candidate))
    if not expected or not found or any(len(group) > 1 for group in expected.values()):
        raise UndecidedError("the first circuit has no one operator for each result")
    return _operators(expected, found, np.sqrt(basis.shape[1]))


def _operators(expected: Channel, found: Channel, scale: float) -> list[_Pair]:
    rows = next(iter(found.values()))[0].amplitudes.shape
    pairs = []
    for results in expected.keys() | found.keys():
        wanted = np.zeros(rows, complex)
        for branch in expected.get(results, ()):
            if np.abs(branch.amplitudes[:, 1:]).max(initial=0) > _ROUNDING:
                raise UndecidedError("an ancilla of the first circuit does not end in |0>")
            wanted[:, 0] = branch.amplitudes[:, 0]
        stack = [branch.amplitudes for branch in found.get(results, ())] or [0 * wanted]
        shape = (-1, rows[0] * rows[1], rows[2])
        pairs.append((scale * wanted.reshape(shape)[0], scale * np.array(stack).reshape(shape)))
    return pairs


def _upper_bound(pairs: list[_Pair]) -> float:
    differences = [
        (stack - _weights(wanted, stack)[:, None, None] * wanted).reshape(-1, wanted.shape[1])
        for wanted, stack in pairs
    ]
    return float(np.linalg.norm(np.concatenate(differences), 2))


def _weights(wanted: Array, stack: Array) -> Array:
    """A unit vector of multiples of the wanted operator, one for each branch."""
    if len(stack) == 1:  # the middle of the arc that holds the eigenvalues
        phases = np.sort(np.angle(np.linalg.eigvals(wanted.conj().T @ stack[0])))
        gaps = np.diff(phases, append=phases[0] + 2 * np.pi)
        if _is_unitary(wanted[None]):
            return np.array([-np.exp(1j * (phases[gaps.argmax()] + gaps.max() / 2))])
    return _unit(np.einsum("ij,bij->b", wanted.conj(), stack))


def _unit(vector: Array) -> Array:
    size = np.linalg.norm(vector)
    unit: Array = vector / size if size else np.eye(len(vector))[0]
    return unit


def _is_unitary(stack: Array) -> bool:
    """Whether it is one isometry."""
    gram = stack[0].conj().T @ stack[0]
    return len(stack) == 1 and bool(np.abs(gram - np.eye(len(gram))).max() < 1e-12)


def _is_rotated(wanted: Array, stack: Array) -> bool:
    """Whether the one branch is the wanted isometry after a unitary, so that the bound is met."""
    return _is_unitary(wanted[None]) and _is_unitary(wanted.conj().T @ stack)


def _gap(pairs: list[_Pair], state: Array) -> float:
    """The distance on one input, with the phases that suit it best."""
    total = 0.0
    for wanted, stack in pairs:
        goal, outputs = wanted @ state, stack @ state
        total += float(np.linalg.norm(outputs - np.outer(_unit(outputs @ goal.conj()), goal))) ** 2
    return float(np.sqrt(total))
