"""Conditioned gates are compared in one spelling, which proves Pauli-based files in linear time."""

import random

import pytest

from dense import CLIFFORD_T, random_circuit
from phage.formats import as_written, dumps, output_format, parse
from phage.verification import axes
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.spelling import spelt

GATES = [*CLIFFORD_T, "measure", "reset", "if", "if"]


@pytest.mark.parametrize("seed", range(30))
def test_a_pauli_based_file_is_proved_by_its_axes(seed):
    circuit = random_circuit(seed, 2 + seed % 7, 200, GATES)
    circuit, lines = as_written(circuit, output_format("-", "pbc-if")), dumps(circuit, "pbc-if")
    axes.prove(circuit, parse(lines), Deadline(float("inf"), None))
    lines = lines.splitlines()
    del lines[random.Random(seed).choice([k for k, line in enumerate(lines) if " if " in line])]
    with pytest.raises(UndecidedError):
        axes.prove(circuit, parse("\n".join(lines)), Deadline(float("inf"), None))


@pytest.mark.parametrize("seed", range(20))
def test_the_spelling_is_the_same_channel(seed):
    from formats.test_pauli import assert_same, run_gates

    circuit = random_circuit(seed, 3, 24, GATES)
    assert_same(run_gates(circuit), run_gates(spelt(circuit)))
