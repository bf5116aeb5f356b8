"""What `optimize` says of a file is true of that file, in every format."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from qiskit import qasm3
from qiskit.quantum_info import Operator

import phage

EXAMPLES = Path(__file__).parents[2] / "examples/circuits"
HEADER = 'OPENQASM 3.0; include "stdgates.inc"; qubit[5] q; bit[3] c;'
SOURCES = {
    "gain": "ccx q[0],q[1],q[2]; swap q[0],q[3]; ccx q[2],q[3],q[4]; ccx q[3],q[1],q[2];",
    "no gain": "swap q[0],q[1]; ccx q[0],q[1],q[2]; cy q[3],q[4];",
    "rotations": "rz(0.3) q[0]; cp(0.2) q[0],q[1]; cswap q[2],q[3],q[4];",
    "controls": "ctrl(3) @ x q[0],q[1],q[2],q[3];",
}
KEYS = ("t_count", "t_depth", "rotations", "cczs", "two_qubit_gates", "measurements")


@pytest.mark.parametrize("suffix", ["qasm", "qasm3", "qc"])
@pytest.mark.parametrize("options", [(), ("--objective", "ccz", "--ancillas", 0)])
@pytest.mark.parametrize("source", SOURCES)
def test_the_counts_are_the_file_s(cli, tmp_path, source, options, suffix):
    (given := tmp_path / "in.qasm3").write_text(HEADER.replace("bit[3] c;", "") + SOURCES[source])
    outcome = cli("optimize", given, "-o", target := tmp_path / f"out.{suffix}", "--json", *options)
    summary, counts = json.loads(outcome.out), phage.stats(phage.load(target))
    assert {key: summary[key] for key in KEYS} == {key: getattr(counts, key) for key in KEYS}
    assert (summary["gates"], summary["ancillas"]) == (counts.gates, counts.wires - 5)


@pytest.mark.parametrize("options", [(), ("--no-verify",)])
@pytest.mark.parametrize(
    "gates", ["rz(pi/4) q[0]; rz(pi/4) q[0]; x q[1]; t q[1]; x q[1]; t q[1];", "t q[0];"]
)
def test_openqasm_3_keeps_the_global_phase(cli, tmp_path, gates, options):
    (given := tmp_path / "in.qasm3").write_text(f"{HEADER} gphase(0.3); {gates}")
    assert cli("optimize", given, "-o", tmp_path / "out.qasm3", *options).status == 0
    old, new = (Operator(qasm3.load(path)).data for path in (given, tmp_path / "out.qasm3"))
    assert np.allclose(old, new)


def test_a_format_without_measurements_gets_the_best_that_it_can_hold(cli, tmp_path):
    runs = {
        suffix: cli("optimize", EXAMPLES / "adder.qc", "-o", tmp_path / f"out.{suffix}", "--json")
        for suffix in ("qc", "qasm")
    }
    held, free = (json.loads(run.out)["t_count"] for run in runs.values())
    assert f"would take {free} T gates, and save {held - free}" in runs["qc"].err
    assert cli("verify", EXAMPLES / "adder.qc", tmp_path / "out.qc").status == 0


def test_marked_zeros_are_pointed_out_and_not_assumed(cli):
    command = ["optimize", EXAMPLES / "full_adder.real"]
    plain, assuming = cli(*command), cli(*command, "--zero", "marked")
    assert ("--zero marked" in plain.err, "assumed" in plain.out) == (True, False)
    assert ("--zero marked" in assuming.err, "assumed" in assuming.out) == (False, True)


def test_rotations_are_estimated_or_paid_for(cli):
    command = ["optimize", EXAMPLES / "fourier.qasm"]
    assert "more T gates" in cli(*command).out
    summary = json.loads(cli(*command, "--passes", "merge", "--epsilon", 0.01, "--json").out)
    assert (summary["rotations"], summary["verified"]) == (0, "proved")
    assert 0 < summary["error_bound"] <= 0.01


def test_the_version(cli):
    assert cli("--version").out == f"phage {phage.__version__}\n"


def test_a_terminal_shows_a_bar_with_the_count_and_the_time_left():
    ours, theirs = pytest.importorskip("pty").openpty()
    command = [sys.executable, "-m", "phage", "optimize", EXAMPLES / "adder.qc"]
    command += ["--strategy", "restarts(tohpe)", "--time-limit", "600"]
    environment, shown = os.environ | {"TERM": "xterm", "COLUMNS": "120"}, b""
    with subprocess.Popen(
        command, stderr=theirs, stdout=subprocess.DEVNULL, env=environment
    ) as run:
        os.close(theirs)
        try:
            while b"s left" not in shown or b"T-count 25" not in shown:
                shown += os.read(ours, 1000)
        finally:
            run.kill()
            os.close(ours)
    assert b"% done" in shown


def test_measurements_that_cannot_be_written_are_refused_before_the_search(cli, tmp_path):
    (source := tmp_path / "in.qasm3").write_text(HEADER + SOURCES["gain"] + "c[0] = measure q[0];")
    outcome = cli("optimize", source, "-o", tmp_path / "out.qc")
    assert outcome.status == 2
    assert outcome.err.splitlines() == [
        f"error: {tmp_path / 'out.qc'}: the format 'qc' cannot hold the input's measurements; "
        "write .qasm"
    ]
    outcome = cli("optimize", source, "-o", tmp_path / "out.pbc")
    assert outcome.status == 0
    assert "'pbc' cannot hold the corrections" in outcome.err


@pytest.mark.parametrize("suffix", ["qasm", "qc"])
@pytest.mark.parametrize(
    ("source", "option"), [("gain", ("--zero", "q[2]")), ("rotations", ("--epsilon", 0.01))]
)
def test_verify_recalls_what_an_output_assumes(cli, tmp_path, source, option, suffix):
    (given := tmp_path / "in.qasm3").write_text(HEADER + "t q[2];" + SOURCES[source])
    output = tmp_path / f"out.{suffix}"
    assert cli("optimize", given, "-o", output, "--ancillas", 0, *option).status == 0
    forgetful = cli("verify", given, output)
    assert forgetful.status == 1
    assert f"with {option[0]}" in forgetful.err
    assert "note" not in cli("verify", given, output, *option).err
