import shlex
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import numpy as np
import pytest

from phage import formats
from phage.circuit import stats, t_count
from phage.experiments.jobs.peers import filled
from phage.generate import generate
from phage.verification import verify

SCRIPTS = Path(__file__).parents[2] / "benchmarks"


def first_table(text):
    header, _, *rows = (line.split("|")[1:-1] for line in text.split("\n\n")[0].splitlines())
    return [{h.strip(): c.strip() for h, c in zip(header, row, strict=True)} for row in rows]


def test_ours_and_the_peers_side_by_side(lab, cli):
    Path("my circuits").mkdir()
    for name, size in (("it's small", 2), ("large", 3)):
        formats.save(generate("gf", size), f"my circuits/{name}.qc")
    Path("r.csv").write_text("circuit,known,other\nit's small,20,x\n")
    cores = "import os; print('T-count:', len(os.sched_getaffinity(0)))"
    peers = {
        "copy": "cp {input.qasm} {output.qasm}",
        "says": "test -s '{input}' && test -d {scratch} && echo 'T-count: 28, T-count: 1,007'",
        "own": "echo 5 left # {input}",
        "mute": "true {input}",
        "broken": "echo oh no; exit 4 # {input}",
        "pinned": f"{shlex.quote(sys.executable)} -c {shlex.quote(cores)} {{input}}",
    }
    command = ["benchmark", "my circuits", "gf:4", "--only", "it*", "--strategy", "ours=fuse"]
    command += [f"--peer={name}={text}" for name, text in peers.items()]
    command += [r"--pattern=own=(\d+) left", "--reference", "r.csv", "--column", "known"]
    outcome = cli(*command, "--baseline", "known")

    assert outcome.status == 0
    (row,) = first_table(outcome.out)
    expected = {"circuit": "it's small", "T in": "28", "known": "20", "ours T": "18"}
    expected |= {"ours verdict": "proved", "ours ancillas": "0", "copy T": "28", "says T": "1,007"}
    expected |= {"own T": "5", "mute T": "error", "broken T": "error"}
    assert row.items() >= expected.items()
    assert row["pinned T"] == "**1**" or sys.platform != "linux"
    assert float(row["ours process s"]) > float(row["ours search s"])
    assert "-10.0%" in outcome.out
    assert "status 4. It printed:\noh no" in outcome.err

    again = cli(*command, "--baseline", "known")
    assert (again.out, "0 to do" in again.err) == (outcome.out, True)
    assert first_table(cli(*command[:7], "--show", "t").out)[0]["ours"] == "18"


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("{input}", "%s"),
        ("'{input}'", "%s"),
        ('"--in={input}"', "--in=%s"),
        ("\"load('{input}')\"", "load('%s')"),
        ("'a\"'\\'{input}", "a\"'%s"),
    ],
)
def test_a_path_reaches_the_peer_whole_however_it_is_quoted(word, meant):
    path = Path('it\'s a "$name" & `more`\\.qc')
    command = filled(f"printf %s {word}", lambda *_: path)
    assert subprocess.check_output(command, shell=True, text=True) == meant % path


def test_paths_are_quoted_for_windows():
    path = PureWindowsPath(r"C:\R&D\it's 5%.qc")
    command = filled('tool {input} "--out={output}"', lambda *_: path, windows=True)
    assert command == r"""tool "C:\R&D\it's 5"^%".qc" "--out=C:\R&D\it's 5"^%".qc" """.strip()


def test_passes_and_an_error_reach_our_runs_and_the_error_reaches_a_peer(lab, cli):
    pytest.importorskip("qiskit")
    peer = "--peer=says=test {epsilon},{epsilon_each} = 0.03,0.01 && echo T-count: 999 # {input}"
    command = ["benchmark", "qft:3", "--epsilon=3e-2", "--passes=plain=merge, approximate", peer]
    outcome = cli(*command)
    (row,) = first_table(outcome.out)
    assert (outcome.status, row["says T"], "plain rotations" in row) == (0, "999", False)
    assert 0 < float(row["plain error"]) <= 0.03 and "epsilon=0.03" in outcome.out


def test_a_peer_may_ask_for_plain_gates(lab, cli):
    header = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2];'
    Path("in.qasm").write_text(header + "u3(0.1,0.2,0.3) q[0]; barrier q; cy q[0],q[1]; y q[1];")
    peer = f"--peer=keep=cp {{lowered.qasm}} '{lab.folder}/kept.qasm' && echo T-count: 0"
    assert cli("benchmark", "in.qasm", "--passes=merge", "--no-verify", peer).status == 0
    kept = formats.load("kept.qasm")
    assert {operation.gate for operation in kept} <= {"h", "x", "z", "s", "sdg", "cx", "rz"}
    assert verify(formats.load("in.qasm"), kept).answer == "equal"


def test_a_timeout_ends_the_command_and_a_longer_one_tries_again(lab, cli):
    command = ["benchmark", "gf:2", "--strategy=fuse", "--peer=slow=sleep 600 # {input}"]
    outcome = cli(*command, "--timeout", "0.05")
    (row,) = first_table(outcome.out)
    assert (outcome.status, row["fuse T"], row["slow T"]) == (3, "timeout", "timeout")
    assert "0 to do" in cli(*command, "--timeout", "0.05", "--dry-run").out
    assert "2 to do" in cli(*command, "--timeout", "1", "--dry-run").out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--peer", "tool {input}"], "NAME=COMMAND"),
        (["--peer", "a=tool"], "needs {input}"),
        (["--peer", "a=tool {input.doc}"], "'.doc' is unknown"),
        (["--peer", "auto=tool {input}"], "given twice"),
        (["--peer", "a=tool {input}", "--pattern", "a=T"], "one group"),
        (["--pattern", "a=(1)"], "no peer 'a'"),
        (["--peer", "a=tool {input} {epsilon}"], "give --epsilon"),
        (["--passes", "mrege"], "did you mean 'merge'"),
        (["--zero", "nowhere"], "nowhere"),
        (["--only", "gf2_3*"], "no circuit's name matches"),
        (["--skip", "*"], "leaves no circuit"),
        (["--column", "t"], "--reference"),
        (["--show", "tcount"], "unknown measure"),
        (["--timeout", "nan"], "above 0"),
        (["nowhere"], "found no circuit"),
    ],
)
def test_bad_options_are_refused_before_any_run(lab, cli, options, cause):
    outcome = cli("benchmark", "gf:2", *options)
    assert (outcome.status, cause in outcome.err) == (2, True), outcome.err
    assert not Path("phage-results").exists()


@pytest.mark.parametrize(
    "script",
    ["run_pyzx.py full_reduce", "run_pyzx.py phase_block_optimize", "run_qiskit.py"],
)
def test_a_peers_script_writes_an_equal_circuit_with_fewer_t_gates(lab, script):
    name, *arguments = script.split()
    pytest.importorskip(Path(name).stem.removeprefix("run_"))
    formats.save(circuit := generate("gf", 3), "in.qasm")
    subprocess.run([sys.executable, SCRIPTS / name, *arguments, "in.qasm", "out.qasm"], check=True)
    assert t_count(output := formats.load("out.qasm")) < t_count(circuit)
    assert verify(circuit, output).answer == "equal"


def test_qiskit_keeps_to_the_total_error(lab):
    pytest.importorskip("qiskit")
    from qiskit_operators import matrix

    formats.save(circuit := generate("qft", 4), "in.qasm")
    script = [sys.executable, SCRIPTS / "run_qiskit.py", "in.qasm", "out.qasm", "--epsilon=0.01"]
    subprocess.run(script, check=True)
    exact, close = matrix(circuit), matrix(output := formats.load("out.qasm"))
    overlap = np.vdot(close, exact)
    assert stats(output).rotations == 0
    assert 1e-4 < np.linalg.norm(exact - close * overlap / abs(overlap), 2) <= 0.01


def test_a_table_says_when_its_t_counts_leave_out_unequal_rotations(lab, cli):
    both = ["--passes", "merge", "--passes", "phasing", "--show", "t"]
    assert "other rotations in ising" in cli("benchmark", "ising:3", *both).out
    assert "other rotations" not in cli("benchmark", "gf:2", *both, "--out", "other").out
