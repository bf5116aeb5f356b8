import csv
import random

import numpy as np
import pytest

from dense import CLIFFORD_T, TOFFOLIS, random_circuit, same_operator
from phage.circuit import CircuitBuilder, t_count
from phage.circuit.rows import gate_rows, joined, plain, with_phases
from phage.formats import load
from phage.generate import generate
from phage.polynomial import bits
from phage.translate import MOVEH, Stretch, block_of
from phage.translate.moveh.cnots import leftward_cnots


def circuit_of(text, wires=3):
    builder = CircuitBuilder()
    for gate, *operands in map(str.split, text.split(";")):
        builder.append(gate, list(map(int, operands)))
    return builder.build(wires)


def stretch_rows(stretch):
    parts = []
    for position in range(len(stretch.skeleton) + 1):
        for gadget in np.flatnonzero(stretch.positions == position):
            *others, last = np.flatnonzero(bits.unpack(stretch.parities[gadget], stretch.wires))
            ladder = gate_rows("cx", others, last)
            parts += [ladder, with_phases(gate_rows("z", last), stretch.eighths[[gadget]]), ladder]
        parts.append(stretch.skeleton[position : position + 1])
    return joined(parts)


@pytest.mark.parametrize(
    "gates",
    [CLIFFORD_T + TOFFOLIS, ["h", "h", "s", "sdg", "t"], ["h", "cx", "cz", "cx", "ccz", "ccx"]],
)
def test_the_three_stages_make_up_the_circuit(gates):
    for seed in range(250):
        circuit = random_circuit(seed, 3 + seed % 2, seed % 50, gates)
        found = MOVEH.arrange(circuit)
        rows = joined([found.opening, stretch_rows(found.stretch), found.closing()])
        assert same_operator(circuit, plain(rows, circuit.wires))
        assert t_count(plain(joined([found.opening, found.closing()]), circuit.wires)) == 0
        hadamards = sum({"h": 1, "ccx": 2}.get(operation.gate, 0) for operation in circuit)
        assert found.stretch.ancillas <= hadamards


@pytest.mark.parametrize(
    ("text", "ancillas"),
    [
        ("t 0; h 0; t 0", 1),
        ("h 0; t 0; h 0", 0),
        ("t 0; h 0; x 0; z 0; h 0; t 0", 0),
        ("t 0; t 1; h 1; cx 0 1; h 1; t 0; t 1", 0),
        ("t 0; t 1; h 0; h 1; cx 0 1; h 0; h 1; t 0; t 1", 0),
        ("t 0; t 1; h 0; swap 0 1; h 1; t 0; t 1", 0),
        ("t 0; h 0; t 0; t 0; cz 1 2; t 0; t 0; h 0; t 0", 0),
        ("t 0; h 0; ccz 0 1 2; t 1; ccz 2 1 0; h 0; t 0", 0),
        ("t 0; h 0; s 0; h 0; t 0", 1),
        ("t 0; h 0; cx 0 1; h 0; t 0", 0),
    ],
)
def test_the_rules_of_the_appendix(text, ancillas):
    assert block_of(circuit_of(text), MOVEH).ancillas == ancillas


def test_a_cnot_goes_to_the_side_where_fewer_gadgets_grow():
    assert leftward_cnots(Stretch.of(circuit_of("t 0; cx 0 1; t 1"))) == [(0, 1)]
    assert leftward_cnots(Stretch.of(circuit_of("t 1; cx 0 1; t 0"))) == []
    assert block_of(circuit_of("t 0; cx 0 1; t 1; t 2; cx 2 1"), MOVEH).polynomial.masks() == [
        0b001,
        0b010,
        0b100,
    ]


def plain_leftward(items):
    """The appendix word for word, on a list of gadgets (sets of wires) and CNOTs (pairs)."""

    def growth(cnot, side):
        return sum(1 - 2 * (cnot[0] in g) for g in side if isinstance(g, set) and cnot[1] in g)

    def conjugated(item, cnot):
        return item ^ {cnot[0]} if isinstance(item, set) and cnot[1] in item else item

    leftward = []
    while places := [i for i, item in enumerate(items) if isinstance(item, tuple)]:
        before, cnot, after = items[: places[0]], items[places[0]], items[places[0] + 1 :]
        if growth(cnot, before) < growth(cnot, after):
            items = [conjugated(gadget, cnot) for gadget in before] + after
            leftward.append(cnot)
            continue
        items, moving = before, [cnot]
        for item in after:
            if isinstance(item, tuple) and any(item[0] == t or item[1] == c for c, t in moving):
                moving.append(item)
                continue
            for mover in reversed(moving):
                item = conjugated(item, mover)
            items.append(item)
    return leftward


@pytest.mark.parametrize("seed", range(40))
def test_the_cnot_heuristic_agrees_with_a_plain_version(seed):
    circuit = random_circuit(seed, random.Random(seed).randint(3, 12), 40, ["t", "t", "cx"])
    items = [set(op.wires) if op.gate == "t" else op.wires for op in circuit]
    assert leftward_cnots(Stretch.of(circuit)) == plain_leftward(items)


def test_a_multiplier_needs_no_ancilla():
    block = block_of(generate("gf", 12), MOVEH)
    assert (block.ancillas, len(block.polynomial)) == (0, 4 * 12**2 + 12)


def test_the_papers_counts_after_fusion(shared):
    with (shared / "benchmarks/targets.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if int(row["qubits"]) < 100]
    for row in rows:
        block = block_of(load(shared / f"benchmarks/paper/{row['circuit']}.qc"), MOVEH)
        assert len(block.polynomial) <= int(row["t_fused"])
        assert block.ancillas <= 1.03 * int(row["paper_ancillas"])
