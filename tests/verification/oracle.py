"""The definition of equality, in explicit matrices, and circuits to try it on."""

from collections import defaultdict
from functools import reduce

import numpy as np

from phage.circuit import Angle, CircuitBuilder, Operation

_H = np.array([[1, 1], [1, -1]]) / 2**0.5
_X = np.array([[0, 1], [1, 0]])
_MATRICES = {
    "h": _H,
    "x": _X,
    "y": np.array([[0, -1j], [1j, 0]]),
    "cx": np.eye(4)[[0, 1, 3, 2]],
    "swap": np.eye(4)[[0, 2, 1, 3]],
    "ccx": np.eye(8)[[0, 1, 2, 3, 4, 5, 7, 6]],
    "cz": np.diag([1, 1, 1, -1]),
    "ccz": np.diag([1] * 7 + [-1]),
    "barrier": np.eye(4),
} | {
    name: np.diag([1, np.exp(0.25j * np.pi * k)])
    for name, k in {"t": 1, "s": 2, "z": 4, "sdg": 6, "tdg": 7}.items()
}
_KETS = {
    "0": [1, 0],
    "1": [0, 1],
    "+": _H[0],
    "-": _H[1],
    "r": _H[0] * [1, 1j],
    "l": _H[1] * [1, 1j],
}


def _times(matrix, wires, state):
    moved = np.moveaxis(state, wires, range(len(wires)))
    result = (matrix @ moved.reshape(len(matrix), -1)).reshape(moved.shape)
    return np.moveaxis(result, range(len(wires)), wires)


def _matrix(operation):
    if operation.gate not in ("p", "gphase"):
        return _MATRICES[operation.gate]
    phase = np.exp(1j * float(operation.angles[0]))
    return np.diag([1, phase] if operation.wires else [phase])


def operators(circuit, data):
    """(bits, outcomes, operator by data, ancillas and input) for every branch."""
    start = np.zeros((2**data, 2 ** (circuit.wires - data), 2**data), complex)
    start[:, 0] = np.eye(2**data)
    branches = [({}, (), start.reshape(*[2] * circuit.wires, -1))]
    for operation in circuit:
        branches = [new for old in branches for new in _step(operation, *old)]
    return [(bits, outcomes, state.reshape(start.shape)) for bits, outcomes, state in branches]


def _step(operation, bits, outcomes, state):
    wires, condition = operation.wires, operation.condition
    if condition and condition.value != sum(
        bits.get(b, 0) << k for k, b in enumerate(condition.bits)
    ):
        return [(bits, outcomes, state)]
    if operation.gate == "measure":
        parts = [(v, _times(np.diag([1 - v, v]), wires, state)) for v in (0, 1)]
        found = [({**bits, operation.bit: v}, (*outcomes, v), part) for v, part in parts]
    elif operation.gate == "reset":
        found = [(bits, outcomes, _times(np.outer([1, 0], ket), wires, state)) for ket in np.eye(2)]
    else:
        return [(bits, outcomes, _times(_matrix(operation), wires, state))]
    return [branch for branch in found if np.abs(branch[2]).max() > 1e-9]


def _outputs(circuit, data, results, postselect, given):
    """By the result bits, the density matrix that comes out; None if an ancilla is left dirty."""
    last = {wire: operation for operation in circuit for wire in operation.wires}
    ancillas = range(data, circuit.wires)
    measured = [w in last and last[w].gate == "measure" and not last[w].condition for w in ancillas]
    allowed = reduce(np.kron, [[1, int(m and not postselect)] for m in measured], np.ones(1)) > 0
    states, whole = defaultdict(float), 0
    for bits, _, operator in operators(circuit, data):
        whole += np.linalg.norm(operator[:, allowed]) ** 2
        if not postselect and np.abs((operator @ given)[:, ~allowed]).max(initial=0) > 1e-7:
            return None
        for part in (operator @ given)[:, allowed].swapaxes(0, 1):
            states[tuple(bits.get(b, 0) for b in range(results))] += np.outer(part, part.conj())
    return {key: state / whole for key, state in states.items()} if whole > 1e-9 else None


def are_equal(a, b, postselect=False, state=None):
    """On all inputs, or on the one whose letters are given."""
    given = np.eye(2**a.wires)
    if state is not None:
        given = reduce(np.kron, [_KETS[letter] for letter in state])[:, None]
    return _agree(a, b, postselect, given)


def _agree(a, b, postselect, given):
    first, second = (_outputs(c, a.wires, a.layout.bits, postselect, given) for c in (a, b))
    if first is None or second is None:
        return False
    return all(np.abs(first.get(k, 0) - second.get(k, 0)).max() < 1e-8 for k in first | second)


def shows_a_difference(a, b, witness, postselect=False):
    """For a circuit `a` without measurements: with those outcomes, b is no multiple of it."""
    letters = [s for s in (witness.state, witness.other_state) if s is not None]
    given = np.stack([reduce(np.kron, [_KETS[letter] for letter in s]) for s in letters], axis=1)
    if len(operators(a, a.wires)) > 1 or a.layout.bits or postselect:
        return not _agree(a, b, postselect, given)
    if _outputs(b, a.wires, 0, False, given) is None:
        return True
    expected = (operators(a, a.wires)[0][2] @ given).ravel()
    return any(
        np.linalg.svd(np.stack([expected, (operator[:, part] @ given).ravel()]))[1][1] > 1e-7
        for _, outcomes, operator in operators(b, a.wires)
        for part in range(operator.shape[1])
        if outcomes == witness.outcomes
    )


def built(layout, operations):
    builder = CircuitBuilder()
    for operation in operations:
        builder.append(*operation)
    return builder.build(layout)


_ONE_WIRE = ["h", "x", "y", "z", "s", "sdg", "t", "tdg"]


def mutated(circuit, random):
    """With one gate or correction dropped, added or altered."""
    place = random.randrange(len(circuit))
    old, kind = circuit[place], random.choice(["drop", "add", "alter"])
    if kind == "drop":
        new = []
    elif kind == "add":
        gate = random.choice([*_ONE_WIRE, "cx", "cz"])
        wires = tuple(random.sample(range(circuit.wires), 1 if gate in _ONE_WIRE else 2))
        new = [Operation(gate, wires, condition=old.condition), old]
    else:
        new = [_altered(old, circuit.wires, random)]
    builder = CircuitBuilder()
    builder.extend(circuit.rows[:place], circuit.details)
    for operation in new:
        builder.append(*operation)
    builder.extend(circuit.rows[place + 1 :], circuit.details)
    return builder.build(circuit.layout)


def _altered(old, wires, random):
    others = [wire for wire in range(wires) if wire not in old.wires]
    choices = (
        [old._replace(gate=gate) for gate in _ONE_WIRE if gate != old.gate]
        if old.gate in _ONE_WIRE
        else []
    )
    if old.gate in ("cx", "cz"):
        choices = [old._replace(gate={"cx": "cz", "cz": "cx"}[old.gate])]
    if old.gate == "p":
        choices = [old._replace(angles=(old.angles[0] + Angle.pi(1, 16),))]
    if others and (not choices or random.random() < 0.5):
        moved = list(old.wires)
        moved[random.randrange(len(moved))] = random.choice(others)
        return old._replace(wires=tuple(moved))
    return random.choice(choices or [old])
