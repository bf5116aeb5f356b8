"""The cost on a machine is that of Microsoft's estimator, and `spacetime` lowers it."""

import random
from dataclasses import replace

import pytest

import phage
from phage.circuit import Counts
from phage.generate import generate
from phage.plugin import Machine

pytestmark = pytest.mark.filterwarnings("ignore:This version of QRE")

# No Toffoli undoes another, so that T gates in their place save no T state.
TOFFOLIS = 'include "qelib1.inc"; qreg q[24];' + "".join(
    f"ccx q[{k}],q[{k + 1}],q[{k + 2}]; h q[{k}];" for k in range(22)
)


@pytest.fixture
def qdk(monkeypatch):
    monkeypatch.setenv("QDK_PYTHON_TELEMETRY", "none")
    pytest.importorskip("qdk.openqasm")
    pytest.importorskip("qdk.estimator")
    return pytest.importorskip("qdk")


def qubit_seconds(estimate):
    counts = estimate["physicalCounts"]
    return counts["physicalQubits"] * counts["runtime"] / 1e9


def random_counts(rng):
    t_gates, cczs, measurements = (int(10 ** rng.uniform(1.5, 6)) for _ in range(3))
    rotations = rng.choice([0, int(10 ** rng.uniform(0, 4))])
    layers, wires = rotations and rng.randint(1, rotations), int(10 ** rng.uniform(0.5, 3.5))
    counts = Counts(t_gates + 7 * cczs, rotations, cczs, 0, measurements, data_wires=wires)
    return replace(counts, find_rotation_layers=lambda: layers)


@pytest.mark.parametrize(
    ("machine", "qubits"),
    [(Machine(), "qubit_gate_ns_e3"), (Machine(0.01, 1e-4), "qubit_gate_ns_e4")],
)
def test_the_model_is_the_estimators(qdk, machine, qubits):
    rng = random.Random(0)
    for counts in (random_counts(rng) for _ in range(25)):
        given = {
            "numQubits": counts.wires,
            "tCount": counts.t_count - 7 * counts.cczs,
            "cczCount": counts.cczs,
            "rotationCount": counts.rotations,
            "rotationDepth": counts.rotation_layers,
            "measurementCount": counts.measurements,
        }
        parameters = {"errorBudget": machine.error_budget, "qubitParams": {"name": qubits}}
        estimate = qdk.estimator.LogicalCounts(given).estimate(parameters)
        parts = estimate["physicalCounts"]["breakdown"]
        names = "algorithmicLogicalQubits", "algorithmicLogicalDepth", "numTstates"
        assert machine.workload(counts) == tuple(parts[name] for name in names)
        assert machine.qubit_seconds(counts) == pytest.approx(qubit_seconds(estimate), rel=1e-3)


@pytest.mark.parametrize("objective", ["t", "spacetime"])
@pytest.mark.parametrize(("family", "size"), [("adder", 12), ("qft", 8)])
def test_the_summary_has_the_estimators_figures(qdk, family, size, objective):
    circuit = phage.generate_circuit(family, size)
    result = phage.optimize(circuit, objective=objective)
    for own, each in (result.spacetime_before, circuit), (result.spacetime, result.circuit):
        assert own == pytest.approx(qubit_seconds(qdk.openqasm.estimate(phage.dumps(each))))


def test_with_shares_of_factories_no_further_gate_lowers_the_cost():
    rng, machine = random.Random(1), Machine()
    for counts in (random_counts(rng) for _ in range(200)):
        name = rng.choice(["t_count", "measurements", "ancillas", "rotations"])
        more = replace(counts, **{name: 1 + getattr(counts, name) * 11 // 10})
        assert machine.qubit_seconds(more, False) > machine.qubit_seconds(counts, False)


@pytest.mark.parametrize(("family", "size"), [("adder", 6), ("gf", 3), ("qft", 8)])
def test_spacetime_is_no_worse_than_the_input_or_another_objective(family, size):
    circuit = phage.generate_circuit(family, size)
    result = phage.optimize(circuit, objective="spacetime")
    others = [phage.optimize(circuit, objective=name).spacetime for name in ("t", "ccz", "depth")]
    assert result.verified == "proved"
    assert result.spacetime <= min(*others, result.spacetime_before)


def test_fewer_ands_are_held_where_wires_cost_more_than_rotations():
    layer = "".join(f"rz(0.3) q[{k}]; h q[{k}];" for k in range(100))
    circuit = phage.parse(f'include "qelib1.inc"; qreg q[100]; {layer * 4}', "qasm")
    narrow, wide = (
        phage.optimize(circuit, objective=name, verify=False) for name in ("spacetime", "ccz")
    )
    assert 0 < narrow.ancillas < wide.ancillas
    assert narrow.spacetime < wide.spacetime


def test_the_summary_says_when_fewer_t_gates_are_dearer():
    circuit = phage.parse(TOFFOLIS, "qasm")
    fewest, cheapest = (phage.optimize(circuit, objective=name) for name in ("t", "spacetime"))
    assert fewest.t_count < fewest.t_count_before
    assert fewest.spacetime > fewest.spacetime_before >= cheapest.spacetime
    assert "use --objective spacetime" in fewest.summary()
    assert "use --objective" not in cheapest.summary()
    assert "use --objective" not in phage.optimize(phage.generate_circuit("adder", 8)).summary()
    data = cheapest.as_dict()
    assert (data["toffoli_depth_before"], data["toffoli_depth"]) == (22, 22)
    assert (data["wires_before"], fewest.wires) == (24, 24 + fewest.ancillas)


def test_the_machine_is_the_objectives():
    circuit = phage.parse(TOFFOLIS, "qasm")
    usual, slow = (
        phage.optimize(circuit, objective=f"spacetime({text})", passes="merge").spacetime_before
        for text in ("gate_ns=50", "gate_ns=500, measurement_ns=1000")
    )
    assert slow == pytest.approx(10 * usual)


@pytest.mark.parametrize("option", ["error_budget=0", "error_rate=0.01", "gate_ns=0"])
def test_an_impossible_machine_is_refused(option):
    with pytest.raises(phage.InputError, match=option.split("=")[0]):
        phage.optimize(phage.parse(TOFFOLIS, "qasm"), objective=f"spacetime({option})")


def test_some_ands_in_t_gates_let_fewer_factories_keep_up():
    gains = []
    for bits in (12, 16, 20, 24):
        given = generate("adder", bits)
        paced, whole = (
            phage.optimize(given, objective=f"spacetime(pacing={pacing}, rivals=[])")
            for pacing in ("true", "false")
        )
        assert paced.verified == "proved"
        assert (paced.cczs < whole.cczs) == (paced.spacetime < whole.spacetime)
        gains.append(whole.spacetime - paced.spacetime)
    assert min(gains) >= 0 < max(gains)
