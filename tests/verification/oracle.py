"""The definition of equality, in explicit matrices."""

from collections import defaultdict
from functools import reduce
from typing import NamedTuple

import numpy as np

from phage.circuit import Circuit

_H = np.array([[1, 1], [1, -1]]) / 2**0.5
_EIGHTHS = {"t": 1, "s": 2, "z": 4, "sdg": 6, "tdg": 7}
_MATRICES = {
    "h": _H,
    "x": np.array([[0, 1], [1, 0]]),
    "y": np.array([[0, -1j], [1j, 0]]),
    "cx": np.eye(4)[[0, 1, 3, 2]],
    "swap": np.eye(4)[[0, 2, 1, 3]],
    "ccx": np.eye(8)[[0, 1, 2, 3, 4, 5, 7, 6]],
    "cz": np.diag([1, 1, 1, -1]),
    "ccz": np.diag([1] * 7 + [-1]),
} | {name: np.diag([1, np.exp(0.25j * np.pi * k)]) for name, k in _EIGHTHS.items()}
_KETS = dict(zip("01+-rl", [*np.eye(2), *_H, *(_H * [1, 1j])], strict=True))


class Pair(NamedTuple):
    """`b` has at least the wires of `a`. The first `results` bits are results."""

    a: Circuit
    b: Circuit
    data: int
    results: int = 0
    postselect: bool = False

    def is_equal(self, given=None):
        """On all inputs, or on the span of the given columns."""
        given = np.eye(2**self.data) if given is None else given
        first, second = (self._outputs(circuit, given) for circuit in (self.a, self.b))
        if first is None or second is None:
            return False
        return all(np.abs(first.get(k, 0) - second.get(k, 0)).max() < 1e-8 for k in first | second)

    def is_valid(self):
        """Whether `a` keeps to the rules for ancillas."""
        return self._outputs(self.a, np.eye(2**self.data)) is not None

    def phase(self):
        """Of b against a, if their branches correspond."""
        stride = 2 ** (self.b.wires - self.a.wires)
        both = zip(self._branches(self.a), self._branches(self.b), strict=True)
        return sum(np.vdot(a[2], b[2][:, ::stride]) for a, b in both) / 2**self.data

    def is_shown_by(self, witness):
        """The inputs show a difference. If `a` is unitary, the outcomes show it too."""
        inputs = [text for text in (witness.state, witness.other_state) if text is not None]
        given = np.stack([reduce(np.kron, map(_KETS.get, s), np.ones(1)) for s in inputs], axis=1)
        if self.is_equal(given):
            return False
        has_events = any(operation.gate in ("measure", "reset") for operation in self.a)
        if self.postselect or self.results or has_events or self.a.wires > self.data:
            return True
        expected = (self._branches(self.a)[0][2] @ given).ravel()
        allowed = self._allowed(self.b)
        parts = [
            (allowed[end], (operator[:, end] @ given).ravel())
            for _, outcomes, operator in self._branches(self.b)
            for end in range(len(allowed))
            if outcomes == witness.outcomes
        ]
        return any(
            np.linalg.svd(np.stack([expected, part]))[1][1] > 1e-8
            if fine
            else np.abs(part).max() > 1e-8
            for fine, part in parts
        )

    def _branches(self, circuit):
        """(bits, outcomes, operator by data, ancillas and input) for every branch."""
        start = np.zeros((2**self.data, 2 ** (circuit.wires - self.data), 2**self.data), complex)
        start[:, 0] = np.eye(2**self.data)
        branches = [({}, (), start.reshape(*[2] * circuit.wires, -1))]
        for operation in circuit:
            branches = [new for old in branches for new in self._step(operation, *old)]
        return [(bits, outcomes, state.reshape(start.shape)) for bits, outcomes, state in branches]

    def _step(self, operation, bits, outcomes, state):
        wires, condition = operation.wires, operation.condition
        value = condition and sum(bits.get(b, 0) << k for k, b in enumerate(condition.bits))
        if condition and condition.value != value:
            return [(bits, outcomes, state)]
        if operation.gate == "measure":
            is_selected = self.postselect and wires[0] >= self.data
            found = [
                ({**bits, operation.bit: v}, (*outcomes, v), _on(np.diag([1 - v, v]), wires, state))
                for v in range(1 if is_selected else 2)
            ]
        elif operation.gate == "reset":
            found = [(bits, outcomes, _on(np.outer([1, 0], k), wires, state)) for k in np.eye(2)]
        else:
            return [(bits, outcomes, _on(_matrix(operation), wires, state))]
        return [branch for branch in found if np.abs(branch[2]).max() > 1e-9]

    def _allowed(self, circuit):
        """For each value of the ancillas, whether they may end in it."""
        last = {wire: operation for operation in circuit for wire in operation.wires}
        measured = [
            wire in last and last[wire].gate == "measure" and not last[wire].condition
            for wire in range(self.data, circuit.wires)
        ]
        return reduce(np.kron, [[1, int(m)] for m in measured], np.ones(1)) > 0

    def _outputs(self, circuit, given):
        """A density matrix for each result. None if an ancilla is dirty, or nothing comes out."""
        states, whole, allowed = defaultdict(float), 0, self._allowed(circuit)
        for bits, _, operator in self._branches(circuit):
            whole += np.linalg.norm(operator[:, allowed] if self.postselect else operator) ** 2
            if (
                not self.postselect
                and np.abs((operator @ given)[:, ~allowed]).max(initial=0) > 1e-7
            ):
                return None
            key = tuple(bits.get(bit, 0) for bit in range(self.results))
            for part in (operator @ given)[:, allowed].swapaxes(0, 1):
                states[key] += np.outer(part, part.conj())
        return {key: state / whole for key, state in states.items()} if whole > 1e-9 else None


def _on(matrix, wires, state):
    moved = np.moveaxis(state, wires, range(len(wires)))
    result = (matrix @ moved.reshape(len(matrix), -1)).reshape(moved.shape)
    return np.moveaxis(result, range(len(wires)), wires)


def _matrix(operation):
    if operation.gate not in ("p", "gphase"):
        return _MATRICES[operation.gate]
    phase = np.exp(1j * float(operation.angles[0]))
    return np.diag([1, phase] if operation.wires else [phase])
