import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.quantum_info import Operator

import phage

ADDER = Path(__file__).parents[2] / "examples/circuits/adder.qc"
HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\ncreg c[2];\n'
PLAIN = {"h", "x", "y", "z", "s", "sdg", "t", "tdg", "cx", "cz", "measure", "reset"}


def test_the_main_job(cli, tmp_path):
    outcome = cli("optimize", ADDER, "-o", tmp_path / "out.qasm", "--json")
    summary, written = json.loads(outcome.out), phage.load(tmp_path / "out.qasm")
    assert summary["t_count"] < summary["t_count_fused"] < summary["t_count_before"]
    assert summary["verified"] == "proved"
    assert summary["seconds"]["search"] > 0
    assert summary["ancillas"] == written.wires - phage.load(ADDER).wires > 0
    assert {operation.gate for operation in written} <= PLAIN
    counts = qasm2.load(tmp_path / "out.qasm", strict=True).count_ops()
    assert counts.get("t", 0) + counts.get("tdg", 0) == summary["t_count"]
    assert cli("verify", ADDER, tmp_path / "out.qasm").status == 0


def test_a_qc_file_takes_a_postselected_circuit_only(cli, tmp_path):
    command = ["optimize", ADDER, "-o", tmp_path / "out.qc", "--strategy", "todd"]
    for extra in ([], ["--time-limit", 1000]):
        outcome = cli(*command, *extra)
        assert outcome.status == 2
        assert ".qasm" in outcome.err
        assert "--postselect" in outcome.err
        assert not (tmp_path / "out.qc").exists()
    assert cli(*command, "--postselect").status == 0
    assert cli("verify", ADDER, tmp_path / "out.qc", "--postselect").status == 0


@pytest.mark.parametrize(
    ("gates", "t_count", "rotations"),
    [
        ("cx q[0],q[1]; t q[1];", 1, 0),
        ("t q[0]; s q[0];", 1, 0),
        ("h q[0]; tdg q[0];", 1, 0),
        ("", 0, 0),
        ("t q[0]; cx q[0],q[1]; rz(pi/8) q[1];", 1, 1),
        ("rz(0.3) q[0];", 0, 1),
        ("tdg q[0]; rx(pi/4) q[1];", 2, 0),
        ("cp(pi/2) q[0],q[1];", 3, 0),
        ("rzz(pi/4) q[0],q[1];", 1, 0),
        ("t q[0]; swap q[0],q[1]; t q[1];", 0, 0),
        ("rz(0.3) q[0]; cx q[0],q[1]; t q[0]; x q[0]; rz(0.1) q[0];", 0, 1),
        ("rz(0.3) q[0]; h q[1]; rz(-0.3) q[0];", 0, 0),
        ("t q[0]; h q[0]; rz(0.3) q[0]; rz(-0.3) q[0]; h q[0]; t q[0];", 0, 0),
        ("rz(pi/8) q[0]; rz(pi/8) q[0];", 1, 0),
        ("t q[1]; t q[1]; rz(pi/8) q[0]; rz(pi/8) q[0];", 1, 0),
    ],
)
def test_small_circuits_that_other_tools_got_wrong(cli, tmp_path, gates, t_count, rotations):
    source, first, second = (tmp_path / name for name in ("in.qasm", "1.qasm", "2.qasm"))
    source.write_text(HEADER + gates)
    summary = json.loads(cli("optimize", source, "-o", first, "--json").out)
    assert (summary["t_count"], summary["rotations"]) == (t_count, rotations)
    assert cli("optimize", first, "-o", second).status == 0
    given = qasm2.load(source, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    for path in (first, second):
        overlap = np.vdot(Operator(given).data, Operator(qasm2.load(path, strict=True)).data)
        assert abs(overlap) == pytest.approx(4, abs=1e-12)


@pytest.mark.parametrize(
    ("between", "t_count"),
    [
        ("measure q[0]->c[0];", 0),
        ("barrier q[1];", 0),
        ("if(c==1) x q[1];", 0),
        ("barrier q;", 2),
        ("reset q[0];", 1),
        ("if(c==1) x q[0];", 2),
        ("h q[0]; measure q[0]->c[0]; h q[0];", 2),
        ("opaque box a; box q[0];", 2),
    ],
)
def test_rotations_merge_only_past_what_commutes(between, t_count):
    circuit = phage.parse(f"{HEADER}t q[0]; {between} t q[0];")
    result = phage.optimize(circuit)
    assert result.t_count == t_count
    assert (result.circuit is circuit) == (t_count == 2)


def test_ancillas_for_many_controls_are_reported(cli, tmp_path):
    (tmp_path / "in.qc").write_text(".v a b c d e f\nBEGIN\ntof a b c d e\nEND\n")
    assert "for gates with many controls" in cli("optimize", tmp_path / "in.qc").out
    summary = json.loads(cli("optimize", tmp_path / "in.qc", "--ancillas", 0, "--json").out)
    assert (summary["ancillas"], summary["rotations"], summary["verified"]) == (0, 0, "proved")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--translation", "paul"], "did you mean 'pauli'"),
        (["--strategy", "tod"], "did you mean 'todd'"),
        (["--ancillas", "-1"], "at least 0"),
        (["--jobs", "0"], "at least 1"),
        (["--time-limit", "nan"], "number of seconds"),
        (["--objective", "cz"], "did you mean 'ccz'"),
        (["-o", "no/such/folder.qasm"], "folder does not exist"),
        (["-o", "-", "--json"], "choose one"),
        (["--identities", "absent.yaml"], "absent.yaml"),
        (["--plugin", "absent.py"], "absent.py"),
        (["-o", "same.qasm", "--trace", "./same.qasm"], "this is the output"),
        (["-o", "trace", "--replay", "trace"], "this is the trace to replay"),
    ],
)
def test_wrong_options(cli, options, message):
    outcome = cli("optimize", ADDER, *options)
    assert outcome.status == 2
    assert message in outcome.err


def test_a_trace_does_not_replace_the_input(cli, tmp_path):
    (source := tmp_path / "in.qc").write_text(ADDER.read_text())
    outcome = cli("optimize", source, "--trace", source)
    assert (outcome.status, source.read_text()) == (2, ADDER.read_text())


def test_the_list_of_strategies_shows_no_signature_as_help(cli):
    assert "Tactic(" not in cli("strategies").out


def test_ctrl_c_writes_the_best_so_far(tmp_path):
    plugin = tmp_path / "tell.py"
    plugin.write_text(
        "from phage.plugin import hookimpl\n"
        "@hookimpl\n"
        "def phage_observers():\n"
        "    return [lambda e: (e.kind, e.text) == ('best', 'search') and print(flush=True)]\n"
    )
    command = [sys.executable, "-m", "phage", "optimize", ADDER, "-o", tmp_path / "out.qasm"]
    command += ["--strategy", "restarts(tohpe)", "--time-limit", "600", "--plugin", plugin]
    with subprocess.Popen([*command, "--json"], stdout=subprocess.PIPE, text=True) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        summary = json.loads(process.stdout.read())
    assert process.returncode == 0
    assert (summary["stop_reason"], summary["verified"]) == ("interrupted", "proved")
    written = phage.stats(phage.load(tmp_path / "out.qasm"))
    assert written.t_count == summary["t_count"] < summary["t_count_fused"]


def test_a_pipe_gets_utf_8_whatever_the_locale(tmp_path):
    phage.save(phage.generate_circuit("gf", 2), path := tmp_path / "gf.qc")
    command = [sys.executable, "-m", "phage", "optimize", path, "--strategy", "fuse"]
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(command, env=environment, capture_output=True, check=True)
    assert "→" in done.stdout.decode("utf-8")
