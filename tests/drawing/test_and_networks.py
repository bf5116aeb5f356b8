"""A network must compute what its circuit does, however the Toffolis are spelt."""

import random
from functools import reduce
from itertools import product
from operator import xor
from xml.etree import ElementTree

import pytest

import phage
from phage.circuit import CircuitBuilder, expand
from phage.drawing.layouts.graph import _Builder
from phage.drawing.subjects.ands import and_picture

WIRES = 5
AND = "h q[2]; t q[2]; cx q[0],q[2]; tdg q[2]; cx q[1],q[2]; t q[2]; cx q[0],q[2]; tdg q[2]; "
AND += "cx q[1],q[2]; h q[2]; s q[2];"
ERASE = "h q[2]; measure q[2] -> m[0]; if(m==1) cz q[0],q[1]; reset q[2];"


def qasm(body):
    return phage.parse(f'OPENQASM 2.0; include "qelib1.inc"; qreg q[4]; creg m[1]; {body}')


def random_gates(seed):
    generator = random.Random(seed)
    sizes = generator.choices([1, 2, 3], [1, 3, 3], k=12)
    return [generator.sample(range(WIRES), size) for size in sizes]


def spelt(gates, toffoli):
    builder = CircuitBuilder()
    for wires in gates:
        builder.append(("x", "cx", toffoli)[len(wires) - 1], wires)
    return builder.build(WIRES)


def drawn_outputs(network, bits):
    """By the nodes and edges of the picture."""

    def value(node):
        sources = [value(source) for source in node.sources]
        if node.kind == "input":
            return bits[int(node.label[2])]
        if node.kind == "and":
            return sources[0] & sources[1]
        assert node.kind in ("sum", "output")
        return reduce(xor, sources, int(node.label.endswith("1")))

    nodes = (node for node in _Builder(network).nodes if node.kind == "output")
    changed = {int(node.label[2]): value(node) for node in nodes}
    return [changed.get(wire, bit) for wire, bit in enumerate(bits)]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    "spell",
    [
        lambda gates: spelt(gates, "ccx"),
        lambda gates: spelt(gates, "rccx"),
        lambda gates: expand(spelt(gates, "ccx"), "ccx"),
        lambda gates: expand(spelt(gates, "ccx"), "ccx", "ccz"),
    ],
)
def test_the_graph_computes_what_the_circuit_does(seed, spell):
    network = and_picture(spell(gates := random_gates(seed)))
    for bits in product((0, 1), repeat=WIRES):
        state = list(bits)
        for *controls, target in gates:
            state[target] ^= all(state[control] for control in controls)
        assert drawn_outputs(network, bits) == state


def test_cczs_between_shared_hadamards_are_ands():
    caption = phage.draw(phage.generate_circuit("gf", 3), view="ands").caption
    assert caption.startswith("9 distinct ANDs, other")


def test_a_measured_and_is_found_and_leaves_nothing():
    network = and_picture(qasm(f"reset q[2]; {AND} cx q[2],q[3]; {ERASE}"))
    assert network.caption.startswith("1 distinct AND, 1 wire measured")
    for bits in product((0, 1), repeat=4):
        assert drawn_outputs(network, bits) == [*bits[:2], 0, bits[3] ^ (bits[0] & bits[1])]


def test_an_output_is_drawn_from_its_file_as_it_is_from_memory():
    output = phage.optimize(phage.generate_circuit("adder", 3), passes="ands").circuit
    picture = phage.draw(phage.parse(phage.dumps(output)), view="ands")
    assert picture.caption == phage.draw(output, view="ands").caption and ">anc" not in picture.svg


def test_a_product_with_a_zero_is_no_and(tmp_path, cli):
    phage.save(qasm("ccx q[0],q[1],q[2];"), path := tmp_path / "and.qasm")
    assert ">0 distinct ANDs" in cli("draw", path, "--view=ands", "--zero=q[1]").out
    assert "for the view 'ands'" in cli("draw", path, "--zero=q[1]").err


def test_what_is_not_classical_is_a_node_of_its_own():
    circuit = qasm("h q[0]; h q[1]; ccx q[0],q[1],q[2]; h q[3]; t q[3]; h q[3];")
    root = ElementTree.fromstring(phage.draw(circuit, view="ands").svg)
    roles = [group.get("class") for group in root]
    assert (roles.count("hadamard"), roles.count("and")) == (4, 1)


def test_a_circuit_that_changes_nothing():
    assert phage.draw(qasm(""), view="ands").caption.startswith("0 distinct ANDs")


def test_an_and_of_sums_is_found_among_t_gates():
    adding = "cx q[0],q[2]; cx q[3],q[2];"
    picture = and_picture(qasm("reset q[2];" + AND.replace("cx q[0],q[2];", adding)))
    for a, b, c, d in product((0, 1), repeat=4):
        assert drawn_outputs(picture, (a, b, c, d)) == [a, b, (a ^ d) & b, d]
