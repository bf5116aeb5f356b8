import random
import subprocess
import sys
from dataclasses import replace
from math import pi

import pytest

import phage

pytest.importorskip("qiskit")

from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Parameter
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, Statevector, get_clifford_gate_names
from qiskit.transpiler import CouplingMap, PassManager, generate_preset_clifford_t_pass_manager

from phage.interop.qiskit.reader import coupled_pairs
from phage.qiskit import ReduceTCount, stretches, to_qiskit

BASIS = [*get_clifford_gate_names(), "t", "tdg"]
ARITY = dict.fromkeys(["h", "x", "y", "s", "sx", "t", "t", "tdg"], 1) | {
    **dict.fromkeys(["cx", "cz", "cs", "ch", "swap", "ecr"], 2),
    **dict.fromkeys(["ccx", "ccz"], 3),
}


def t_count(circuit):
    return sum(circuit.count_ops().get(name, 0) for name in ("t", "tdg"))


def two_cczs():
    circuit = QuantumCircuit(QuantumRegister(2, "shared"), QuantumRegister(2, "own"), name="two")
    circuit.ccz(0, 1, 2)
    circuit.ccz(0, 1, 3)
    return circuit


def random_circuit(seed, obstacles=False):
    generator = random.Random(seed)
    circuit = QuantumCircuit(5, global_phase=generator.random())
    for _ in range(40):
        name = generator.choice(list(ARITY))
        getattr(circuit, name)(*generator.sample(range(5), ARITY[name]))
        if obstacles and generator.random() < 0.15:
            angle = generator.choice([generator.random(), Parameter(f"a{len(circuit)}")])
            generator.choice([circuit.rz, circuit.ry])(angle, generator.randrange(5))
    return circuit


def operator(circuit):
    return Operator(circuit.assign_parameters([0.37] * circuit.num_parameters))


def test_in_the_clifford_t_flow():
    manager = generate_preset_clifford_t_pass_manager(basis_gates=BASIS)
    manager.pre_t_optimization = PassManager([ReduceTCount()])
    output = manager.run(two_cczs())
    assert t_count(output) == 7 and set(output.count_ops()) <= set(BASIS)
    assert (output.qregs, output.name) == (two_cczs().qregs, "two")
    assert Operator(output) == Operator(two_cczs())


@pytest.mark.parametrize("obstacles", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_operator_is_kept_with_its_global_phase(seed, obstacles):
    circuit = random_circuit(seed, obstacles)
    output = ReduceTCount("nests")(circuit)
    assert phage.stats(output).t_count < phage.stats(circuit).t_count
    assert operator(output) == operator(circuit)
    assert output.count_ops().get("ry") == circuit.count_ops().get("ry")


def test_with_no_gain_the_dag_is_left_alone():
    circuit = QuantumCircuit(3, 1)
    circuit.ccx(0, 1, 2)
    circuit.measure(2, 0)
    dag = circuit_to_dag(circuit)
    assert ReduceTCount("nests").run(dag) is dag and dag == circuit_to_dag(circuit)


def forget_phases(monkeypatch, longest):
    def optimize(reading, **options):
        result = phage.optimize(reading, **options)
        if len(reading.circuit) <= longest:
            return result
        return replace(result, verdict=replace(result.verdict, phase=None))

    monkeypatch.setattr(stretches, "optimize", optimize)


def test_a_stretch_of_unknown_phase_is_treated_in_parts(monkeypatch):
    forget_phases(monkeypatch, longest=25)
    circuit = random_circuit(0)
    output = ReduceTCount("fuse")(circuit)
    assert phage.stats(output).t_count < phage.stats(circuit).t_count
    assert Operator(output) == Operator(circuit)


def test_a_phase_is_never_guessed(monkeypatch):
    forget_phases(monkeypatch, longest=0)
    assert ReduceTCount("fuse")(two_cczs()) == two_cczs()


def test_the_bodies_of_loops_are_reduced():
    circuit = QuantumCircuit(4, 1)
    with circuit.for_loop(range(3)):
        circuit.ccz(0, 1, 2)
        circuit.ccz(0, 1, 3)
    circuit.measure(0, 0)
    loop, measure = ReduceTCount("nests")(circuit).data
    (body,) = loop.operation.blocks
    assert t_count(body) == 7 and measure == circuit.data[1]
    assert Operator(body) == Operator(circuit.data[0].operation.blocks[0])


def test_a_routed_circuit_stays_routed():
    line, circuit = CouplingMap.from_line(5), random_circuit(1)
    manager = generate_preset_clifford_t_pass_manager(
        basis_gates=BASIS, coupling_map=line, seed_transpiler=0
    )
    plain = manager.run(circuit)
    manager.pre_t_optimization = PassManager([ReduceTCount("nests")])
    output = manager.run(circuit)
    pairs = {tuple(output.find_bit(q).index for q in i.qubits) for i in output.data}
    assert {pair for pair in pairs if len(pair) > 1} <= set(line.get_edges())
    assert t_count(output) < t_count(plain)
    assert Operator.from_circuit(output) == Operator(circuit)


def pairs_of(circuit):
    wide = (i for i in circuit.data if len(i.qubits) > 1 and not i.is_control_flow())
    return {tuple(circuit.find_bit(q).index for q in i.qubits) for i in wide}


@pytest.mark.parametrize(
    "reduce",
    [
        lambda circuit: PassManager([ReduceTCount("nests")]).run(circuit),
        lambda circuit: PassManager([ReduceTCount("nests")]).run(
            [circuit, circuit], num_processes=1
        )[1],
        lambda circuit: ReduceTCount("nests")(circuit),
        lambda circuit: dag_to_circuit(
            ReduceTCount("nests", routed=True).run(circuit_to_dag(circuit))
        ),
        lambda circuit: phage.optimize(circuit, "nests").circuit,
    ],
)
def test_a_circuit_that_comes_with_a_layout_gets_no_new_pair(reduce):
    line, basis = CouplingMap.from_line(4), ["cx", "h", "s", "sdg", "x", "t", "tdg"]
    routed = transpile(two_cczs(), basis_gates=basis, coupling_map=line, optimization_level=0)
    output = reduce(routed)
    assert pairs_of(output) <= pairs_of(routed) and t_count(output) < t_count(routed)
    assert Operator(output) == Operator(routed)


def test_a_branch_couples_nothing_and_its_body_keeps_to_the_device():
    line, circuit = CouplingMap.from_line(4), QuantumCircuit(4, 1)
    circuit.measure(1, 0)
    with circuit.if_test((0, 1)):
        circuit.x([0, 3])
    with circuit.if_test((0, 0)):
        circuit.ccz([0, 0], [1, 1], [2, 3])
    for _ in range(3):  # the same parity of the two ends, by way of the qubits between them
        circuit.cx([0, 1, 2], [1, 2, 3])
        circuit.t(3)
        circuit.cx([2, 1, 0], [3, 2, 1])
    manager = generate_preset_clifford_t_pass_manager(
        basis_gates=[*BASIS, "if_else"], coupling_map=line, initial_layout=[0, 1, 2, 3]
    )
    manager.pre_t_optimization = PassManager([ReduceTCount("nests")])
    output = manager.run(circuit)
    assert set(coupled_pairs(output)) <= set(line.get_edges())


def wide_control():
    circuit = QuantumCircuit(15)
    circuit.h(range(8))
    circuit.mcx(list(range(8)), 8)
    return circuit


def measured_phases():
    circuit = two_cczs()
    circuit.t(range(4))
    circuit.measure_all(add_bits=True)
    circuit.data = [i for i in circuit.data if i.name != "barrier"]
    return circuit


def control_beside_cczs():
    return wide_control().compose(two_cczs(), range(4))


@pytest.mark.parametrize("zero", [True, False])
@pytest.mark.parametrize("make", [wide_control, measured_phases, control_beside_cczs])
def test_before_init_it_is_never_worse_than_qiskit_alone(make, zero):
    manager = generate_preset_clifford_t_pass_manager(basis_gates=BASIS, qubits_initially_zero=zero)
    alone = t_count(manager.run(make()))
    manager.pre_init = PassManager([ReduceTCount("tohpe")])
    assert t_count(manager.run(make())) <= alone - (make is control_beside_cczs)


def test_zeros_are_assumed_only_when_asked_and_only_at_the_start():
    circuit = QuantumCircuit(4)
    circuit.h([0, 1])
    circuit.ccz(0, 1, 2)
    circuit.ry(0.3, [0, 2])
    circuit.ccz(0, 1, 2)
    assert ReduceTCount("fuse")(circuit) == circuit
    for options in ({"qubits_initially_zero": True}, {"zero": "q[2]"}):
        output = ReduceTCount(passes="merge", **options)(circuit)
        assert phage.stats(output).t_count == 7 and Statevector(output) == Statevector(circuit)


def test_with_an_error_the_output_is_clifford_t():
    circuit = QuantumCircuit(2)
    circuit.rxx(0.3, 0, 1)
    output = ReduceTCount(epsilon=1e-3)(circuit)
    assert set(output.count_ops()) <= set(BASIS)
    assert Operator(output).equiv(Operator(circuit), atol=2e-3)


@pytest.mark.parametrize("stage", ["init_method", "optimization_method"])
@pytest.mark.parametrize("level", range(4))
def test_the_stage_plugins(stage, level):
    settings = {"basis_gates": BASIS, "optimization_level": level, "seed_transpiler": 0}
    output = transpile(two_cczs(), **settings, **{stage: "phage"})
    assert t_count(output) == (7 if level > 1 else 8) and set(output.count_ops()) <= set(BASIS)
    assert Operator.from_circuit(output) == Operator(two_cczs())


@pytest.mark.parametrize("basis", [BASIS, ["rz", "sx", "x", "cx"]])
def test_the_stage_plugins_on_a_device(basis):
    line, circuit = CouplingMap.from_line(4), two_cczs()
    circuit.cp(pi / 2, 0, 3)
    methods = {"init_method": "phage", "optimization_method": "phage"}
    output = transpile(circuit, basis_gates=basis, coupling_map=line, seed_transpiler=0, **methods)
    assert pairs_of(output) <= set(line.get_edges()) and set(output.count_ops()) <= set(basis)
    assert Operator.from_circuit(output).equiv(Operator(circuit))


@pytest.mark.parametrize("stage", ["init_method", "optimization_method"])
def test_the_stage_plugins_with_a_backend_or_only_a_coupling_map(stage):
    backend = GenericBackendV2(4, control_flow=True, noise_info=False)
    for device in ({"backend": backend}, {"coupling_map": CouplingMap.from_line(4)}):
        output = transpile(two_cczs(), seed_transpiler=0, **device, **{stage: "phage"})
        assert Operator.from_circuit(output).equiv(Operator(two_cczs()))


def test_the_init_plugin_needs_no_import_and_is_not_worse_on_many_controls():
    script = (
        "import sys, qiskit; c = qiskit.QuantumCircuit(15); c.h(range(8)); c.mcx([*range(8)], 8)\n"
        "for method in None, 'phage':\n"
        f"    ops = qiskit.transpile(c, basis_gates={BASIS}, init_method=method).count_ops()\n"
        "    print(ops['t'] + ops['tdg'], 'numba' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert int(printed[2]) <= int(printed[0]) and printed[1] == "False"


def test_ancillas_are_added_only_on_request():
    circuit = to_qiskit(phage.generate_circuit("toffoli", 5))
    assert ReduceTCount("nests")(circuit).qubits == circuit.qubits
    output = ReduceTCount("nests", ancillas=None)(circuit)
    assert output.num_ancillas > 0 and phage.verify(circuit, output).answer == "equal"


def test_ancillas_are_refused_after_layout():
    manager = generate_preset_clifford_t_pass_manager(coupling_map=CouplingMap.from_line(4))
    manager.pre_t_optimization = PassManager([ReduceTCount(ancillas=2)])
    with pytest.raises(phage.InputError, match="has a layout"):
        manager.run(two_cczs())


def test_a_wrong_option_is_refused_at_once():
    with pytest.raises(phage.InputError, match="jobs must be"):
        ReduceTCount(jobs=0)


@pytest.mark.parametrize("stage", ["init_method", "optimization_method"])
@pytest.mark.parametrize(
    "basis", ["h t tdg cx", "h t cx", "h s t cz", "h sdg z tdg cx", "h s t tdg rz cx"]
)
def test_the_stage_plugins_are_never_worse_in_a_sparse_basis(stage, basis):
    line = CouplingMap.from_line(5)
    cases = [(two_cczs(), level, None) for level in range(3)] + [(random_circuit(1), 3, line)]
    for circuit, level, device in cases:
        settings = {"basis_gates": basis.split(), "optimization_level": level}
        settings |= {"seed_transpiler": 1, "coupling_map": device}
        output = transpile(circuit, **settings, **{stage: "phage"})
        assert t_count(output) <= t_count(transpile(circuit, **settings))
        assert set(output.count_ops()) <= set(basis.split())
        assert Operator.from_circuit(output).equiv(Operator(circuit))


def test_a_fault_in_converting_a_stretch_is_caught(monkeypatch):
    write = stretches.QiskitWriter.write

    def with_a_flip(self, circuit):
        (output := write(self, circuit)).x(0)
        return output

    monkeypatch.setattr(stretches.QiskitWriter, "write", with_a_flip)
    with pytest.raises(phage.errors.InternalError):
        ReduceTCount()(two_cczs())
