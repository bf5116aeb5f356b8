"""A short tour of what phage asks of each library. CI also makes it with their lowest versions."""

import json
from pathlib import Path

import pytest

ADDER = Path(__file__).parents[1] / "examples/circuits/adder.qc"


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["optimize"], 2, "Missing argument"),
        (["optimize", ADDER, "--seed", "x"], 2, "Invalid value"),
        (["experiment", "run", "a.yaml", "--redo", "some"], 2, "Invalid value"),
        (["benchmark", "--help"], 0, "--peer"),
        (["identities", "show", "spider-nest"], 0, "gadget"),
    ],
)
def test_the_command_line(cli, arguments, status, words):
    outcome = cli(*arguments)
    assert (outcome.status, words in outcome.out + outcome.err) == (status, True)


def test_the_default_run(cli, tmp_path):
    result = json.loads(cli("optimize", ADDER, "-o", tmp_path / "out.qasm", "--json").out)
    assert result["t_count"] < result["t_count_fused"] and result["verified"] == "proved"
    assert cli("verify", ADDER, tmp_path / "out.qasm").status == 0


def test_a_run_within_an_error(cli, tmp_path):
    pytest.importorskip("qiskit")
    cli("generate", "qft", 4, "-o", path := tmp_path / "qft.qasm")
    result = json.loads(cli("optimize", path, "--epsilon", "1e-3", "--json").out)
    assert result["rotations"] == 0 and 0 < result["error_bound"] <= 1e-3
