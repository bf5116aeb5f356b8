"""A verdict is on what the user asked for and will get, whatever the passes and writers do."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

import phage
from phage import formats
from phage.circuit.rows import is_gate, part
from phage.errors import InternalError, PluginError
from phage.generate import generate
from phage.pipeline import proving
from phage.pipeline.finishing import check
from phage.plugin import Guarantee, Pass, hookimpl
from phage.support import limits
from phage.verification import Verdict

FAULTS = Path(__file__).parent / "faults"
HEAD = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[1];'
TOFFOLI = phage.parse(HEAD + "ccx q[0],q[1],q[2];")


def optimize_by(change, circuit, **options):
    @dataclass(frozen=True)
    class Faulty(Pass):
        """Make a change."""

        name, guarantee = "faulty", Guarantee.ZEROS

        def run(self, circuit, context):
            return change(circuit)

    class Plugin:
        @hookimpl
        def phage_passes(self):
            return [Faulty]

    return phage.optimize(circuit, passes="faulty", plugins=[Plugin()], **options)


@pytest.mark.parametrize("name", ["x.pbc", "x.qasm", "x.qc"])
def test_a_pass_that_marks_a_wire_as_zero_writes_nothing(cli, tmp_path, name):
    plugin = ["--plugin", FAULTS / "marks.py", "--passes", "marks"]
    outcome = cli("optimize", FAULTS / "toffoli.qasm", *plugin, "-o", tmp_path / name)
    assert outcome.status == 4
    assert "differs from the input" in outcome.err
    assert not (tmp_path / name).exists()


@pytest.mark.parametrize(
    "marks", [{"initialised": (0,)}, {"zeros": (0,)}, {"ancillas": 3}, {"is_oracle": True}]
)
def test_no_layout_weakens_the_claim(marks):
    def emptied(circuit):
        return replace(part(circuit, slice(0)), layout=replace(circuit.layout, **marks))

    with pytest.raises(InternalError, match="differs from the input"):
        optimize_by(emptied, TOFFOLI)
    assert optimize_by(emptied, TOFFOLI, zero=[0]).verified == "proved"


def test_a_pass_cannot_change_the_input_that_it_is_compared_with():
    def in_place(circuit):
        circuit.rows.flags.writeable = True
        circuit.rows[1] = circuit.rows[0]
        return part(circuit, slice(0))

    with pytest.raises(InternalError, match="differs from the input"):
        optimize_by(in_place, phage.parse(HEAD + "ccx q[0],q[1],q[2]; ccx q[2],q[1],q[0];"))


def test_a_faulty_circuit_is_not_handed_to_another_pass():
    class Handing(Pass):
        name, guarantee = "handing", Guarantee.EQUAL

        def run(self, circuit, context):
            rows = circuit.rows.copy()
            rows[0, 3] = -1
            return context.run("ands", replace(circuit, rows=rows))

    with pytest.raises(PluginError, match="'ands' was given a faulty circuit"):
        phage.optimize(TOFFOLI, passes=Handing())


def test_a_pass_cannot_drop_a_result():
    def unmeasured(circuit):
        return replace(part(circuit, slice(0, 1)), layout=replace(circuit.layout, bit_registers=()))

    gates = "reset q[0]; x q[0]; t q[0]; measure q[0] -> c[0]; reset q[0];"
    with pytest.raises((InternalError, PluginError)):
        optimize_by(unmeasured, phage.parse(HEAD + gates))


def without(circuit, gate):
    return part(circuit, ~is_gate(circuit.rows, gate))


@pytest.mark.parametrize("suffix", ["pbc", "qasm", "qasm3", "qc"])
def test_a_broken_writer_is_caught(cli, tmp_path, monkeypatch, suffix):
    phage.save(generate("toffoli", 3), source := tmp_path / "in.qasm")
    arguments = ["optimize", source, "--ancillas", 0, "-o", target := tmp_path / f"out.{suffix}"]
    summary = json.loads(cli(*arguments, "--json").out)
    assert (summary["verified"], summary["checked"]) == ("proved", "the file read back")
    target.unlink()
    dumps = formats.dumps
    monkeypatch.setattr(formats, "dumps", lambda c, *rest: dumps(without(c, "h"), *rest))
    assert cli(*arguments).status == 4
    assert not target.exists()


def test_a_file_that_is_too_large_to_read_back_is_not_said_to_be(cli, tmp_path, monkeypatch):
    def parse(*arguments, **options):
        raise limits.LimitError("too many gates")

    monkeypatch.setattr("phage.pipeline.destination.formats.parse", parse)
    outcome = cli("optimize", FAULTS / "toffoli.qasm", "-o", tmp_path / "out.qasm", "--json")
    assert json.loads(outcome.out)["checked"].startswith("the circuit in memory, since")
    assert (tmp_path / "out.qasm").exists()


@pytest.mark.parametrize("library", ["qiskit", "pyzx"])
def test_a_broken_converter_is_caught(monkeypatch, library):
    text = phage.dumps(generate("toffoli", 3), "qasm")
    if library == "qiskit":
        circuit = pytest.importorskip("qiskit").QuantumCircuit.from_qasm_str(text)
    else:
        circuit = pytest.importorskip("pyzx").Circuit.from_qasm(text)
    assert phage.optimize(circuit).checked == "the circuit returned"
    read = phage.interop.read

    def broken(*arguments, **options):
        reading = read(*arguments, **options)
        return replace(reading, restore=lambda c: reading.restore(without(c, "h")))

    monkeypatch.setattr(phage.interop, "read", broken)
    with pytest.raises(InternalError, match="differs from the input"):
        phage.optimize(circuit)


def test_a_verdict_on_rounded_angles_says_so():
    circuit = phage.parse(HEAD + "rz(0.785) q[0]; t q[0];")
    result = phage.optimize(circuit, angle_tolerance=0.01)
    assert result.rounded
    assert "proved against the input with its angles rounded" in str(result)
    assert phage.verify(circuit, result.circuit).answer == "different"
    assert "rounded" in phage.verify(circuit, result.circuit, angle_tolerance=0.01).reason
    assert not phage.optimize(TOFFOLI, angle_tolerance=0.01).rounded


@pytest.mark.parametrize(
    ("circuit", "options", "prover"),
    [
        (generate("toffoli", 3), {"strategy": "tohpe"}, "path sums"),
        (generate("adder", 1024), {"passes": "reuse"}, "matching products"),
        (generate("qft", 5), {"epsilon": 0.01}, "error bounds"),
    ],
)
def test_a_verdict_names_its_prover(circuit, options, prover):
    result = phage.optimize(circuit, **options)
    assert prover in result.prover
    assert f"proved ({result.prover}), on the circuit in memory" in str(result)


def test_an_unproved_result_points_to_a_proved_one(monkeypatch):
    circuit = generate("adder", 4)
    cheapest = phage.optimize(circuit).t_count

    def verdict_on(output, route, *rest):
        if route.t_count == cheapest:
            return Verdict("undecided", "none", "path sums", "the time limit was reached")
        return proving.verdict_on(output, route, *rest)

    monkeypatch.setattr(check, "verdict_on", verdict_on)
    result = phage.optimize(circuit)
    assert result.verified == "undecided"
    (notice,) = [notice for notice in result.notices if "--passes" in notice]
    passes = notice.split("--passes ")[1].split(" gives one")[0].strip("'")
    other = phage.optimize(circuit, passes=passes)
    assert other.verified == "proved"
    assert notice.endswith(f"with {other.t_count} T gates")
