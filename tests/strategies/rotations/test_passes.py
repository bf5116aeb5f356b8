"""The passes on rotations, judged by dense simulation over all outcomes."""

import math
import random
from itertools import combinations

import numpy as np
import pytest

import phage
from dense import CLIFFORD_T, TOFFOLIS, branches, random_circuit, same_operator
from phage.circuit import Angle, CircuitBuilder, Condition, Layout, stats
from phage.errors import InputError, MissingExtraError
from phage.generate import generate
from phage_strategies.rotations import qiskit_synthesis

OUTPUT_GATES = {"h", "x", "y", "z", "s", "sdg", "t", "tdg", "cx", "cz", "swap", "measure", "reset"}


@pytest.fixture(autouse=True)
def one_gridsynth_process(monkeypatch, process):
    """A run starts its own, which takes most of a second."""
    monkeypatch.setattr(qiskit_synthesis.RossSelinger, "_process", process)


@pytest.fixture(scope="module")
def process():
    with qiskit_synthesis.RossSelinger() as shared:
        yield shared._process


def circuit_of(wires, gates, bits=0):
    """Each gate is its name, its wires, and then its angles."""
    builder = CircuitBuilder()
    for name, on, *angles in gates:
        builder.append(name, on, [a if isinstance(a, Angle) else Angle.of(a) for a in angles])
    return builder.build(Layout.plain(wires, bits))


def layers(wires, count, angle, mixer="h"):
    layer = [(gate, [w], *a) for gate, *a in (("rz", angle), (mixer,)) for w in range(wires)]
    return circuit_of(wires, layer * count)


def heisenberg(wires, steps):
    gates = []
    for pair in [(w, w + 1) for w in range(wires - 1)] * steps:
        yy = [*(("sx", [w]) for w in pair), ("rzz", pair, 0.4), *(("sxdg", [w]) for w in pair)]
        gates += [("rxx", pair, 0.4), *yy, ("rzz", pair, 0.4)]
    return circuit_of(wires, gates)


def run(circuit, passes="rotations", **options):
    return phage.optimize(circuit, passes=passes, **{"verify": False, **options})


def rotations_after(name, result):
    return next(entry.after["rotations"] for entry in result.ledger if entry.name == name)


def worst_branch(original, output):
    """The greatest distance in operator norm, each branch scaled to an isometry."""
    data, basis = original.wires, np.eye(2**original.wires)
    ((_, wanted),) = branches(original, data, 0, basis)
    gaps = []
    for _, state in branches(output, data, 0, basis):
        state = state * math.sqrt(2**data) / np.linalg.norm(state)
        state[:, 0] -= wanted[:, 0] * np.exp(1j * np.angle(np.vdot(wanted[:, 0], state[:, 0])))
        gaps.append(np.linalg.norm(state.reshape(-1, 2**data), 2))
    return max(gaps)


@pytest.mark.parametrize(("count", "left"), [(3, 2), (4, 3), (7, 3)])
def test_equal_rotations_become_one_for_each_bit_of_their_sum(count, left):
    circuit = layers(count, 1, 0.3)
    result = run(circuit)
    assert (result.rotations, result.t_count) <= (left, 4 * (count - count.bit_count()))
    assert same_operator(circuit, result.circuit)


def test_signs_and_multiples_of_a_t_gate_do_not_part_rotations():
    theta = Angle.of(0.3)
    angles = [theta, Angle.pi(1, 2) - theta, theta + Angle.pi(1, 4)]
    circuit = circuit_of(3, [("rx", [w], angle) for w, angle in enumerate(angles)])
    result = run(circuit)
    assert (result.rotations, result.t_count) == (2, 4 + 1)
    assert same_operator(circuit, result.circuit)


def test_three_axes_that_multiply_to_one_take_one_rotation():
    result = run(circuit := heisenberg(2, 1))
    assert (result.rotations, result.t_count) == (1, 4)
    assert same_operator(circuit, result.circuit)


@pytest.mark.parametrize(("last", "rotations"), [(0.3, 1), (-0.3, 1)])
def test_a_square_of_bonds_doubles_or_cancels(last, rotations):
    bonds = zip([(0, 1), (1, 2), (2, 3), (3, 0)], [0.3, 0.3, 0.3, last], strict=True)
    result = run(circuit := circuit_of(4, [("rzz", *bond) for bond in bonds]))
    assert result.t_count <= 8 and result.rotations <= rotations + (last > 0)
    assert same_operator(circuit, result.circuit)


def test_one_catalyst_serves_every_root_of_t():
    result = run(circuit := layers(2, 12, Angle.pi(1, 8)))
    assert (result.rotations, result.t_count, result.ancillas) == (2, 12 * 5, 2)
    assert same_operator(circuit, result.circuit)


def test_a_fourier_transform_shares_one_gradient():
    result = run(circuit := generate("qft", 6))
    assert result.rotations <= 2 * 4 < stats(circuit).rotations
    assert same_operator(circuit, result.circuit)


def test_angles_of_several_digits_use_the_gradient_too():
    rng = random.Random(0)
    gates = []
    for _ in range(12):
        gates += [("h", [0]), ("cx", [0, 1])]
        gates += [("rz", [wire], Angle.pi(rng.randrange(64), 32)) for wire in range(2)]
    result = run(circuit := circuit_of(2, gates))
    assert result.rotations == 2 * 3
    assert same_operator(circuit, result.circuit)


@pytest.mark.parametrize("cap", [0, 1, 2, 3, 5])
def test_the_cap_on_ancillas_holds(cap):
    result = run(circuit := layers(6, 4, 0.3), ancillas=cap)
    assert result.ancillas <= cap and (result.rotations < 24) == (cap > 0)
    assert same_operator(circuit, result.circuit)


@pytest.mark.parametrize("options", [{"objective": "ccz"}, {"postselect": True, "ancillas": 3}])
def test_other_kinds_of_and(options):
    result = run(circuit := layers(4, 2, 0.3), **options)
    assert result.rotations < 8
    assert (result.cczs > 0, result.measurements > 0) == ("objective" in options,) * 2
    assert same_operator(circuit, result.circuit)


def test_postselection_measures_nothing():
    result = run(circuit := layers(3, 2, 0.3), postselect=True)
    assert (result.rotations, result.t_count, result.measurements) == (4, 8, 0)
    assert same_operator(circuit, result.circuit, postselect=True)


@pytest.mark.parametrize("objective", ["t(rotation=3)", "weighted(ancillas=1000)"])
def test_nothing_is_added_up_unless_the_objective_gains(objective):
    assert run(layers(4, 1, 0.3), objective=objective).ancillas == 0


def test_rotations_move_only_past_what_they_commute_with():
    gates = [*CLIFFORD_T, *TOFFOLIS, "measure", "reset", "if", "barrier", *["p"] * 14]
    circuits = [random_circuit(seed, 4, 45, gates) for seed in range(25)]
    results = [run(circuit, ancillas=4) for circuit in circuits]
    assert sum(result.ancillas > 0 for result in results) > 15
    for circuit, result in zip(circuits, results, strict=True):
        assert same_operator(circuit, result.circuit)


def mixed(seed):
    return random_circuit(seed, 4, 40, [*CLIFFORD_T, "ccx", *["p"] * 10])


@pytest.mark.parametrize(
    ("circuit", "epsilon", "options"),
    [
        (layers(1, 1, 0.3), 1e-6, {}),
        (layers(3, 1, 0.3), 1e-2, {}),
        (layers(3, 1, 0.3), 1e-4, {"postselect": True}),
        (layers(2, 9, Angle.pi(1, 16)), 1e-3, {}),
        (generate("qft", 4), 1e-3, {"ancillas": 4}),
        (generate("qft", 5), 0.3, {"ancillas": 0}),
        (heisenberg(3, 2), 1e-2, {}),
        (mixed(1), 1e-2, {"ancillas": 3}),
        (layers(2, 2, 1e6), 1e-9, {"ancillas": 0}),
    ],
)
def test_the_bound_holds_on_every_branch(circuit, epsilon, options):
    result = run(circuit, epsilon=epsilon, **options)
    assert {operation.gate for operation in result.circuit} <= OUTPUT_GATES
    gap = worst_branch(circuit, result.circuit)
    assert epsilon / 100 < gap <= result.error_bound <= epsilon


def test_conditioned_rotations_are_approximated_under_their_condition():
    builder = CircuitBuilder()
    builder.append("measure", [0], bit=0)
    builder.append("rx", [1], [Angle.of(0.7)], Condition((0,), 1))
    circuit = builder.build(Layout.plain(2, 1))
    result = run(circuit, epsilon=1e-3)
    wanted, found = (dict(branches(c, 2, 1, np.eye(4))) for c in (circuit, result.circuit))
    assert result.rotations == 0
    for outcome in [(0,), (1,)]:
        assert abs(np.vdot(wanted[outcome], found[outcome])) > 2 - 1e-6


def transpiled(circuit, digits=None):
    from qiskit import qasm2, transpile

    loaded = qasm2.loads(phage.dumps(circuit, "qasm"))
    done = transpile(loaded, basis_gates=["u3", "cx"], optimization_level=3, seed_transpiler=0)
    gates = [
        (g.name.rstrip("3"), [done.find_bit(q).index for q in g.qubits], *g.params) for g in done
    ]
    rounded = [(*g[:2], *(round(float(a), digits or 20) for a in g[2:])) for g in gates]
    return circuit_of(circuit.wires, rounded)


@pytest.mark.parametrize("digits", [None, 7])
def test_simplify_finds_the_rotations_that_a_transpiler_hid(digits):
    circuit = transpiled(heisenberg(4, 2), digits)
    result = run(circuit, "simplify", epsilon=1e-5 if digits is None else 1e-3)
    assert stats(circuit).rotations > 36 and rotations_after("simplify", result) == 18
    assert worst_branch(circuit, result.circuit) <= result.error_bound


def test_a_long_block_on_two_wires_needs_at_most_fifteen_rotations():
    rng = random.Random(1)
    step = [("u", [0], 3), ("u", [1], 3), ("cx", [0, 1], 0)]
    gates = [(name, on, *(rng.random() for _ in range(n))) for name, on, n in step * 8]
    result = run(circuit := circuit_of(2, gates), "simplify", epsilon=1e-6, ancillas=0)
    assert rotations_after("simplify", result) == 15
    assert worst_branch(circuit, result.circuit) <= result.error_bound


def test_nearly_equal_angles_are_equated_and_small_ones_dropped():
    angles = [0.3, 0.3 + 1e-6, math.pi / 2 - 0.3 + 2e-6, 3e-5]
    circuit = circuit_of(4, [("rz", [wire], angle) for wire, angle in enumerate(angles)])
    assert run(circuit).rotations == 4
    result = run(circuit, "simplify, phasing", epsilon=1e-3)
    assert rotations_after("phasing", result) == 2
    assert worst_branch(circuit, result.circuit) <= result.error_bound


def test_many_different_angles_go_through_the_gradient():
    rng = random.Random(0)
    circuit = circuit_of(12, [("rzz", p, rng.random()) for p in combinations(range(12), 2)])
    alone, added = (run(circuit, epsilon=1e-3, ancillas=cap).t_count for cap in (0, None))
    assert added < 0.85 * alone


def test_runs_repeat_exactly(monkeypatch):
    """Qiskit's words depend on its earlier calls, so some are made in between."""
    from qiskit.synthesis import gridsynth_rz

    monkeypatch.undo()
    first = run(circuit := generate("qft", 10), epsilon=1e-3).circuit
    for step in range(1, 30):
        gridsynth_rz(step / 30, 1e-4)
    assert run(circuit, epsilon=1e-3).circuit == first


@pytest.mark.parametrize("epsilon", [None, 0.2, 1e-3, 1e-10])
@pytest.mark.parametrize("circuit", [generate("qft", 9), generate("ising", 3, steps=3)])
def test_every_step_is_proved(circuit, epsilon):
    result = run(circuit, epsilon=epsilon, verify=True)
    assert (result.verdict.answer, result.verdict.evidence) == ("equal", "proved")
    assert result.measurements > 0


def test_a_word_among_held_ands_needs_a_wire_or_gives_a_notice():
    result = run(layers(3, 1, 0.3), "phasing, approximate", epsilon=1e-2)
    assert (result.ancillas, result.measurements, list(result.notices)) == (2, 3, [])
    held = circuit_of(
        3, [("ccx", [0, 1, 2]), ("rx", [2], 0.3), ("rz", [2], 0.3), ("ccx", [0, 1, 2])]
    )
    result = run(held, "ands, approximate", epsilon=1e-2, ancillas=1)
    assert result.ancillas == 1 and "over all outcomes together" in result.notices[0]


@pytest.mark.parametrize("epsilon", [1e-15, 5e-324])
def test_an_epsilon_out_of_reach_is_an_error(epsilon):
    with pytest.raises(InputError, match="too small to reach"):
        run(layers(4, 5, 0.3), epsilon=epsilon)


def test_approximating_without_an_epsilon_is_an_error():
    with pytest.raises(InputError, match="needs an epsilon"):
        run(layers(2, 2, 0.3), "approximate")


def test_with_an_old_qiskit_the_error_names_the_extra(monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(qiskit_synthesis.metadata, "version", lambda name: "2.5.0")
    qiskit_synthesis._require_qiskit.cache_clear()
    with pytest.raises(MissingExtraError, match=r"phage\[epsilon\]"):
        run(layers(1, 1, 0.123), epsilon=1e-3)
