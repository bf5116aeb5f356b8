"""The translation's kernels against the plain mathematics."""

import csv
from itertools import combinations

import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford, Pauli

import phage
from dense import CLIFFORD_T, random_circuit
from phage.circuit import t_count
from phage.circuit.rows import plain
from phage.pipeline.blocks.windows import Window
from phage.translate import block_of
from phage.translate.merging.fold import fold
from phage.translate.pauli.gather import Gatherer
from phage.translate.pauli.translation import arrange, rotations_of
from phage.views.paulis.packed import PackedFrame, clifford_gates

GATES = CLIFFORD_T + ["t"] * 4
SEEDS = range(15)


def axes_and_clifford(circuit):
    cliffords, axes = QuantumCircuit(circuit.wires), []
    for gate, wires, *_ in circuit:
        if gate in ("t", "tdg"):
            z = Pauli("I" * circuit.wires).compose(Pauli("Z"), list(wires))
            axes.append(z.evolve(cliffords))
        else:
            getattr(cliffords, gate)(*wires)
    return axes, Clifford(cliffords)


def least_hadamards(axes):
    """The rank of the triangular anticommutation matrix."""
    basis = []
    for index, axis in enumerate(axes):
        row = sum(int(axis.anticommutes(other)) << k for k, other in enumerate(axes[:index]))
        for known in basis:
            row = min(row, row ^ known)
        basis += [row] if row else []
    return len(basis)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_fewest_hadamards(seed):
    circuit = random_circuit(seed, 4, 60, GATES)
    least = least_hadamards(axes_and_clifford(circuit)[0])
    assert arrange(circuit).stretch.ancillas == len(Window.of(circuit).pivots()) == least


@pytest.mark.parametrize("seed", SEEDS)
def test_nothing_is_left_to_merge(seed):
    circuit = random_circuit(seed, 3, 80, GATES)
    axes, _ = axes_and_clifford(fold(circuit))
    assert len(axes) < t_count(circuit)
    for first, second in combinations(range(len(axes)), 2):
        if axes[first].equiv(axes[second]):
            assert any(axes[first].anticommutes(axis) for axis in axes[first:second])


@pytest.mark.parametrize("hadamards", [0, 2])
@pytest.mark.parametrize("pattern", [(1, 0), (1000, 0), (4, 1)])
def test_groups_keep_the_order_and_the_cap(hadamards, pattern):
    circuit = random_circuit(0, 5, 200, GATES)
    axes, _ = axes_and_clifford(circuit)
    groups = Gatherer(rotations_of(circuit, merge=False), hadamards).groups(*pattern)
    order = [index for group in groups for index in group]
    assert sorted(order) == list(range(len(axes)))
    assert all(a < b or axes[a].commutes(axes[b]) for a, b in combinations(order, 2))
    assert max(least_hadamards([axes[index] for index in group]) for group in groups) == hadamards


@pytest.mark.parametrize("wires", [2, 7, 70])
def test_gates_for_a_clifford(wires):
    circuit = random_circuit(wires, wires, 8 * wires, sorted(set(CLIFFORD_T) - {"t", "tdg"}))
    rotations = rotations_of(circuit)
    rebuilt = plain(clifford_gates(PackedFrame(rotations.paulis, rotations.turns, wires)), wires)
    assert axes_and_clifford(rebuilt)[1] == axes_and_clifford(circuit)[1]


def test_the_published_counts_after_fusion(shared):
    with (shared / "benchmarks/targets.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if int(row["t_in"]) < 10_000]
    assert len(rows) > 20
    for row in rows:
        block = block_of(phage.load(shared / f"benchmarks/paper/{row['circuit']}.qc"))
        assert len(block.polynomial) <= int(row["t_fused"])
        assert block.ancillas <= int(row["least_ancillas"])
