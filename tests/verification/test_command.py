"""`phage verify`, and the check inside `phage optimize`."""

import json
from pathlib import Path

import pytest

import phage
from phage.circuit.rows import part
from phage.errors import InternalError
from phage.pipeline import proving
from phage.verification import deadline
from phage_strategies.gadgets import reducer

ADDER = Path(__file__).parents[2] / "examples/circuits/adder.qc"


@pytest.fixture
def file(tmp_path):
    def write(name, wires, gates):
        (path := tmp_path / f"{name}.qasm").write_text(
            f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{wires}];\n{gates}\n'
        )
        return path

    return write


def test_equal(cli, file):
    outcome = cli("verify", file("a", 1, "s q[0];"), file("b", 1, "t q[0]; t q[0];"))
    assert outcome.status == 0
    assert outcome.out.startswith("equal (proved, by path sums): the same on every input")


def test_different(cli, file):
    files = file("a", 1, "s q[0];"), file("b", 1, "t q[0];")
    outcome = cli("verify", *files)
    assert outcome.status == 1
    assert "witness: input |" in outcome.out
    report = json.loads(cli("verify", *files, "--json").out)
    assert report["answer"] == "different"
    assert report["witness"]["state"] in "+-rl"


def test_out_of_time_is_undecided(cli):
    outcome = cli("verify", ADDER, ADDER, "--time-limit", 1e-9)
    assert outcome.status == 3
    assert outcome.out.startswith("undecided: the time limit was reached")


def test_json_gives_the_phase_in_radians(cli, file):
    files = file("a", 1, "x q[0]; z q[0];"), file("b", 1, "z q[0]; x q[0];")
    assert abs(json.loads(cli("verify", *files, "--json").out)["phase"]) == pytest.approx(
        3.14159265
    )


def test_a_hint_at_postselection(cli, file):
    files = file("a", 1, "t q[0];"), file("b", 2, "h q[1]; t q[1]; cx q[0],q[1];")
    outcome = cli("verify", *files)
    assert outcome.status == 1
    assert "add --postselect" in outcome.err
    assert cli("verify", *files, "--postselect").status == 0


def test_data_wires(cli, file):
    files = file("a", 2, "s q[0];"), file("b", 2, "cx q[0],q[1]; s q[1]; cx q[0],q[1];")
    assert cli("verify", *files).status == 1
    assert cli("verify", *files, "--data-wires", 1).status == 0


@pytest.mark.parametrize(
    "arguments",
    [
        ["-", "-"],
        [ADDER, "absent.qc"],
        [ADDER, ADDER, "--time-limit", 0],
        [ADDER, ADDER, "--data-wires", 999],
    ],
)
def test_bad_input(cli, arguments):
    outcome = cli("verify", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err


@pytest.fixture
def faulty(monkeypatch):
    """An optimiser that loses its last gate."""
    monkeypatch.setattr(reducer, "cancel_pairs", lambda circuit: part(circuit, slice(-1)))


def test_a_wrong_output_is_not_written(cli, tmp_path, faulty):
    (target := tmp_path / "out.qasm").write_text("as it was")
    command = ["optimize", ADDER, "-o", target, "--strategy", "tohpe"]
    outcome = cli(*command)
    assert outcome.status == 4
    assert "bug in phage" in outcome.err
    assert "witness" in outcome.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["as it was"]
    assert json.loads(cli(*command, "--no-verify", "--json").out)["verified"] == "skipped"
    assert cli("verify", ADDER, target).status == 1


def test_a_wrong_output_is_not_returned(faulty):
    with pytest.raises(InternalError, match="bug in phage"):
        phage.optimize(phage.load(ADDER), "tohpe")


def test_the_budget_holds_unless_a_check_is_insisted_on(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(proving, "DEFAULT_SECONDS", 1e-9)
    monkeypatch.setattr(proving, "SECONDS_PER_GATE", 0)
    command = ["optimize", ADDER, "-o", tmp_path / "out.qasm", "--strategy", "tohpe", "--json"]
    assert json.loads(cli(*command).out)["verified"] == "undecided"
    assert (tmp_path / "out.qasm").exists()
    assert json.loads(cli(*command, "--verify").out)["verified"] == "proved"


def test_a_check_that_runs_out_of_memory_loses_no_result(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(deadline, "MEMORY_SHARE", 0)
    monkeypatch.setattr(deadline, "SECONDS_PER_LOOK", 0)
    outcome = cli("optimize", ADDER, "-o", tmp_path / "out.qasm", "--strategy", "tohpe")
    assert "undecided" in outcome.out and "GB of memory" in outcome.out
    assert (tmp_path / "out.qasm").exists()


def test_a_postselected_output_can_be_optimised_again():
    once = phage.optimize(phage.load(ADDER), "tohpe", postselect=True)
    assert once.postselected
    assert phage.optimize(once.circuit, "tohpe").verified == "proved"
