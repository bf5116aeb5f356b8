"""The very files that `optimize` writes by default, handed to the packages that own the formats."""

import kickmix
import numpy as np
import pytest
import pyzx

import phage
from phage.pyzx import from_pyzx, to_pyzx

TOFFOLIS = [(0, 1, 2), (2, 3, 4), (0, 1, 2), (1, 4, 3), (0, 1, 3)]


def netlist(names, header=""):
    gates = "".join(f"tof {' '.join(names[wire] for wire in gate)}\n" for gate in TOFFOLIS)
    return f".v {' '.join(names)}\n{header}BEGIN\n{gates}END\n"


def registers(sizes):
    names = [f"{name}[{k}]" for name, size in sizes.items() for k in range(size)]
    gates = "".join(f"ccx {','.join(names[wire] for wire in gate)};\n" for gate in TOFFOLIS)
    return "".join(f"qreg {name}[{size}];\n" for name, size in sizes.items()) + gates


def kickmix_text():
    members = "".join(f"APPEND_TO_REGISTER q{wire} r{wire // 3}\n" for wire in range(5))
    gates = "".join(f"CCX {' '.join(f'q{wire}' for wire in gate)}\n" for gate in TOFFOLIS)
    return f'{members}REGISTER r0 "a \\P1"\n{gates}'


INPUTS = {
    "plain.qasm": registers({"q": 5}),
    "registers.qasm": registers({"cin": 1, "anc": 2, "m0": 1, "Carry_out": 1}),
    "keywords.qasm": registers({"measured": 2, "iffy": 1, "r0": 1, "qregs": 1}),
    "named.qc": netlist(["a", "t", "x_1", "carry", "ENDING"], ".i a t x_1 carry\n.o carry\n"),
    "odd.qc": netlist(["0", "1", "a[2]", "b.c", "größe"], ".i 0 1\n.ol sum\n"),
    "named.kmx": kickmix_text(),
}


@pytest.fixture(params=INPUTS)
def optimised(request, cli, tmp_path):
    """From a suffix to the path of the output."""
    (source := tmp_path / request.param).write_text(INPUTS[request.param], encoding="utf-8")

    def run(suffix):
        target = str(tmp_path / f"out{suffix}")
        assert cli("optimize", source, "-o", target).status == 0
        return target

    return run


def assert_is_the_input(circuit):
    verdict = phage.verify(phage.parse(INPUTS["plain.qasm"]), circuit)
    assert (verdict.answer, verdict.evidence) == ("equal", "proved")


def test_kickmix_loads_and_runs_the_file(optimised):
    circuit, simulator = kickmix.Circuit.from_file(optimised(".kmx")), kickmix.Simulator(64)
    bits = [(np.arange(64) >> wire & 1).astype(bool) for wire in range(5)]
    for wire, column in enumerate(bits):
        simulator.write_across_shots(kickmix.q(wire), column)
    simulator.do(circuit)
    for a, b, target in TOFFOLIS:
        bits[target] = bits[target] ^ bits[a] & bits[b]
    assert np.array_equal([simulator.read_across_shots(kickmix.q(k)) for k in range(5)], bits)
    assert not any(simulator.read_shot_phase(shot) for shot in range(64))


def test_pyzx_loads_the_qc_file(optimised):
    assert_is_the_input(from_pyzx(pyzx.Circuit.load(optimised(".qc"))))


def test_pyzx_loads_the_qasm_file(optimised):
    circuit = pyzx.Circuit.load(optimised(".qasm"))
    assert circuit.qubits > 5
    assert_is_the_input(from_pyzx(circuit))


def test_pyzx_takes_the_converted_file(optimised):
    circuit = to_pyzx(phage.load(optimised(".qasm")))
    assert circuit.to_graph().num_vertices()
    assert_is_the_input(phage.parse(circuit.to_qasm()))
