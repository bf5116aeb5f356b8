"""The provers for circuits with outcomes, each on its own, against explicit matrices."""

from collections import Counter
from random import Random

import pytest

from phage.circuit import CircuitBuilder, Condition, Layout, Operation
from phage.verification import folding
from phage.verification.boolean import comparison
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.hints.form import usable
from phage.verification.program import programs
from verification.oracle import Pair

WIRES = 3
WIDTHS = {"h": 1, "x": 1, "s": 1, "cx": 2, "cz": 2, "ccx": 3, "reset": 1, "measure": 1}


def built(operations):
    builder = CircuitBuilder()
    for operation in operations:
        builder.append(*operation)
    return builder.build(Layout.plain(WIRES, 1))


def with_a_moved_t(seed):
    random, others = Random(seed), []
    for gate in random.choices([*WIDTHS, "cx", "cx"], k=6):
        wires = tuple(random.sample(range(WIRES), WIDTHS[gate]))
        is_conditioned = gate in ("x", "cz") and random.random() < 0.4
        operation = Operation(gate, wires, bit=0 if gate == "measure" else None)
        others.append(operation._replace(condition=Condition((0,), 1) if is_conditioned else None))

    def one():
        place, gate = random.randrange(7), random.choice(["t", "t", "t", "tdg"])
        return built([*others[:place], Operation(gate, (random.randrange(2),)), *others[place:]])

    return Pair(one(), one(), WIRES, results=1)


def by_folding(pair):
    folding.prove(pair.a, pair.b, (), Deadline())


def by_twins(pair):
    both = programs(pair.a, pair.b, WIRES, False)
    comparison._by_twins(*both, (), comparison.FULL, Deadline())


@pytest.mark.parametrize("prover", [by_folding, by_twins])
def test_a_moved_t_gate_is_proved_only_where_it_may_move(prover):
    counts = Counter()
    for seed in range(600):
        pair = with_a_moved_t(seed)
        try:
            prover(pair)
        except UndecidedError:
            counts["unproved", pair.is_equal()] += 1
        else:
            counts["proved", pair.is_equal()] += 1
    assert counts["proved", False] == 0
    assert counts["proved", True] > 50
    assert counts["unproved", False] > 200


@pytest.mark.parametrize(
    "odd",
    [
        Operation("x", (0,), bit=0),
        Operation("x", (0,), condition=Condition((0, 0), 1)),
        Operation("x", (0,), condition=Condition((0,), -1)),
    ],
)
def test_a_hint_that_could_be_read_in_two_ways_is_not_used(odd):
    with pytest.raises(UndecidedError, match="a hint cannot be used"):
        usable(built([odd]))
