import random
from dataclasses import replace

import pytest

import phage

pytest.importorskip("qiskit")

from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit import Parameter
from qiskit.converters import circuit_to_dag
from qiskit.quantum_info import Operator, get_clifford_gate_names
from qiskit.transpiler import CouplingMap, PassManager, generate_preset_clifford_t_pass_manager

from phage.qiskit import ReduceTCount, to_qiskit, transpiler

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
    def optimize(circuit, **options):
        result = phage.optimize(circuit, **options)
        if len(circuit) <= longest:
            return result
        return replace(result, verdict=replace(result.verdict, phase=None))

    monkeypatch.setattr(transpiler, "optimize", optimize)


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
