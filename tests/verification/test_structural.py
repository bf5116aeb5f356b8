"""The compiled proof for long circuits, on short ones that can also be simulated."""

import runpy
from collections import Counter
from pathlib import Path
from random import Random

import pytest

import phage
from dense import same_operator
from nested import CLASSICAL, nested_circuit
from phage.circuit import CircuitBuilder, lower
from phage.generate import generate
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.program import programs
from phage.verification.structural import claims, graph, proof

mutated = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/mutations.py"))["mutated"]
SPOILERS = ["h", "t", "s", "z", "y", "cz", "ccz", "p", "measure", "reset", "ccx"]


def is_proved(first, second, zero=()):
    pair = programs(lower(first), lower(second), first.wires, False, frozenset(zero))
    try:
        proof.prove(*pair, Deadline())
    except UndecidedError:
        return False
    return True


def circuit_of(wires, *gates):
    builder = CircuitBuilder()
    for name, *operands in gates:
        builder.append(name, operands)
    return builder.build(wires)


def with_ands(circuit):
    return phage.optimize(circuit, passes="ands", verify=False).circuit


def on_data(circuit):
    return [o.wires for o in circuit if o.gate in ("measure", "reset") and o.wires[0] < 4]


def outcomes(seeds, mutations):
    """How many outputs and mutants were proved. Each that was is simulated."""
    counts = Counter()
    for seed in seeds:
        original = nested_circuit(seed, 4, CLASSICAL, SPOILERS)
        output, random = with_ands(original), Random(seed)
        if output.wires > 9:
            continue
        for kind, other in [("output", output)] + [
            ("mutant", mutated(output, random)) for _ in range(mutations)
        ]:
            counts[kind, proved := is_proved(original, other)] += 1
            if proved and not same_operator(original, other):
                assert on_data(original) != on_data(other), seed  # as in resetting a wire twice
                assert phage.verify(original, other).answer == "equal", seed
    return counts


def test_what_it_proves_is_equal():
    counts = outcomes(range(60), 15)
    assert counts["output", True] >= 10
    assert counts["mutant", False] >= 500


@pytest.mark.parametrize("family", [("adder", 40), ("gf", 6)])
def test_it_proves_arithmetic(family):
    original = generate(*family)
    assert is_proved(original, with_ands(original))


def test_sums_may_be_multiplied_out():
    apart = circuit_of(4, ("ccx", 0, 1, 3), ("ccx", 0, 2, 3))
    assert is_proved(apart, circuit_of(4, ("cx", 1, 2), ("ccx", 0, 2, 3), ("cx", 1, 2)))
    assert not is_proved(apart, circuit_of(4, ("ccx", 0, 2, 3)))


def test_zeros_are_used_only_when_given():
    toffoli, nothing = circuit_of(3, ("ccx", 0, 1, 2)), circuit_of(3)
    assert is_proved(toffoli, nothing, zero=[0])
    assert not is_proved(toffoli, nothing)


@pytest.mark.parametrize("is_true", [True, False])
def test_a_claim_is_proved_and_not_read_off_the_tags(is_true):
    """The claim is ad = ab + ac. Node d has the tag of b + c, but may be a variable of its own."""
    a, b, c, d, ab, ac, total = range(1, 8)
    nodes = graph.Graph.empty().with_room(8)
    nodes.nodes["tag"][[a, b, c, d]] = 1, 2, 4, 2 ^ 4
    operations = nodes.nodes[["kind", "low", "high"]]
    operations[d] = (graph.SUM, b, c) if is_true else (graph.VARIABLE, 0, 0)
    operations[ab], operations[ac] = (graph.PRODUCT, a, b), (graph.PRODUCT, a, c)
    operations[total] = graph.SUM, ab, ac
    nodes.claims[0] = graph.PRODUCT, a, d, total
    scratch = graph.records(1, claims.SCRATCH)[0]
    scratch.credit = 1000
    claims.prove_all(nodes.nodes, nodes.claims[:1], scratch)
    assert (scratch.credit >= 0) == is_true


@pytest.mark.parametrize("most_waiting", [0, 1 << 20])
def test_a_false_claim_is_not_lost_while_it_waits(monkeypatch, most_waiting):
    original = generate("adder", 40)
    output, follow, false = with_ands(original), proof.follow, [(graph.SUM, 1, 2, 3)]

    def with_false_claim(nodes, *rest):
        if false:
            nodes.claims[nodes.tally.claims] = false.pop()
            nodes.tally.claims += 1
        return follow(nodes, *rest)

    monkeypatch.setattr(proof, "_BATCH", 8)
    monkeypatch.setattr(proof, "_MOST_WAITING", most_waiting)
    monkeypatch.setattr(proof, "follow", with_false_claim)
    assert not is_proved(original, output)
    assert is_proved(original, output)
