"""A plain state-vector simulation over all outcomes, to judge the optimiser from outside."""

import random
from fractions import Fraction

import numpy as np

from phage.circuit import Angle, CircuitBuilder, Condition, Layout, lower

CLIFFORD_T = ["h", "h", "x", "y", "z", "s", "sdg", "t", "t", "tdg", "cx", "cx", "cz", "swap"]
TOFFOLIS = ["ccx", "ccz"]
_ARITY = {"cx": 2, "cz": 2, "swap": 2, "ccx": 3, "ccz": 3, "barrier": 2}
_EIGHTHS = {"t": 1, "s": 2, "z": 4, "sdg": 6, "tdg": 7, "cz": 4, "ccz": 4}


def random_circuit(seed, wires, length, gates):
    """Besides gate names, `gates` may hold "if" for a conditioned gate."""
    rng, builder = random.Random(seed), CircuitBuilder()
    for _ in range(length):
        gate, extra = rng.choice(gates), {}
        if gate == "if":
            gate, extra = rng.choice(["x", "t", "cx"]), {"condition": Condition((0,), 1)}
        elif gate == "measure":
            extra = {"bit": 0}
        elif gate == "p":
            angles = [Angle.pi(1, 8), Angle.pi(-3, 8), Angle(radians=Fraction(3, 10))]
            extra = {"angles": [rng.choice(angles)]}
        builder.append(gate, rng.sample(range(wires), _ARITY.get(gate, 1)), **extra)
    return builder.build(Layout.plain(wires, int("measure" in gates or "if" in gates)))


def _at(state, wires, last):
    index = [slice(None)] * state.ndim
    for wire in wires[:-1]:
        index[wire] = 1
    index[wires[-1]] = last
    return tuple(index)


def _apply(state, gate, wires, angles):
    if gate in ("barrier", "gphase"):
        return state
    if gate == "swap":
        return state.swapaxes(*wires)
    low, high = _at(state, wires, 0), _at(state, wires, 1)
    zero, one = state[low].copy(), state[high].copy()
    if gate == "h":
        state[low], state[high] = (zero + one) / 2**0.5, (zero - one) / 2**0.5
    elif gate == "y":
        state[low], state[high] = -1j * one, 1j * zero
    elif gate in ("x", "cx", "ccx"):
        state[low], state[high] = one, zero
    else:
        state[high] *= np.exp(1j * (float(angles[0]) if angles else _EIGHTHS[gate] * np.pi / 4))
    return state


def branches(circuit, data, own_bits, probes):
    """(the data wires' outcomes, the state) for each outcome of every measurement and reset."""
    state = np.zeros((2**data, 2 ** (circuit.wires - data), probes.shape[1]), complex)
    state[:, 0] = probes
    live = [((), {}, state.reshape(*[2] * circuit.wires, -1))]
    for gate, wires, angles, condition, bit, _ in lower(circuit, 0):
        after = []
        for seen, bits, state in live:
            value = condition and sum(bits.get(b, 0) << i for i, b in enumerate(condition.bits))
            if condition and value != condition.value:
                after.append((seen, bits, state))
            elif gate not in ("measure", "reset"):
                after.append((seen, bits, _apply(state, gate, wires, angles)))
            else:
                for outcome in (0, 1):
                    kept = np.zeros_like(state)
                    ends = outcome if gate == "measure" else 0
                    kept[_at(state, wires, ends)] = state[_at(state, wires, outcome)]
                    if np.abs(kept).max() > 1e-9:
                        label = (*seen, outcome) if wires[0] < data else seen
                        after.append((label, {**bits, bit: outcome}, kept))
        live = _thinned(after, own_bits) if gate == "reset" else after
    return [(seen, state.reshape(2**data, -1, probes.shape[1])) for seen, _, state in live]


def _thinned(live, own_bits):
    """Branches that have become proportional are added up, once no correction is pending."""
    kept = []
    for seen, bits, state in live:
        for other_seen, other_bits, other in kept:
            same = all(bits.get(b) == other_bits.get(b) for b in range(own_bits))
            if same and seen == other_seen and _proportional(state, other):
                other *= np.hypot(1, np.linalg.norm(state) / np.linalg.norm(other))
                break
        else:
            kept.append((seen, bits, state))
    return kept


def _proportional(a, b):
    return np.isclose(abs(np.vdot(a, b)), np.linalg.norm(a) * np.linalg.norm(b), rtol=1e-9, atol=0)


def same_operator(original, output, postselect=False):
    """Whether each branch of the output is the original's, up to one factor for all inputs."""
    rng, data, own = np.random.default_rng(0), original.wires, original.layout.bits
    probes = rng.normal(size=(2**data, 2)) + 1j * rng.normal(size=(2**data, 2))
    expected = dict(branches(original, data, own, probes))
    weights = dict.fromkeys(expected, 0.0)
    for seen, state in branches(output, data, own, probes):
        settled = 0 if postselect else np.abs(state).sum(axis=(0, 2)).argmax()
        if seen not in expected or not _proportional(state[:, settled], expected[seen]):
            return False
        weights[seen] += np.linalg.norm(state[:, settled]) ** 2
    share = 0.5 ** (output.wires - data) if postselect else 1
    return all(np.isclose(weights[s], share * np.linalg.norm(expected[s]) ** 2) for s in expected)
