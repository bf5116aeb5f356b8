"""The proof move by move: it proves what is true, and a hint can make it prove nothing else."""

import runpy
from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path
from random import Random

import numpy as np
import pytest

import phage
from netlists import Net, adder, run
from phage.circuit import Angle, CircuitBuilder, Condition
from phage.circuit.rewrites import XOR
from phage.plugin import Guarantee, Pass
from phage.verification import verify
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.program import programs
from phage.verification.rewrites import clauses, ends, moves, sweeping, tables
from phage.verification.rewrites.cones import Cone
from rewriting import Log, adder_log, random_log

MUTATIONS = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/mutations.py"))
mutated, spoiled = MUTATIONS["mutated"], MUTATIONS["spoiled"]


def outputs(log):
    return range(len(log.net.inputs), len(log.net.inputs) + len(log.net.outputs))


def pair(log, after):
    return programs(log.before(), after, outputs(log).stop, False, frozenset(outputs(log)))


def is_proved(log, after, hint):
    """By this method alone."""
    try:
        ends.prove(*pair(log, after), [hint], Deadline())
    except UndecidedError:
        return False
    return True


def table(log, circuit):
    """What the data ends as on each input, or None where an ancilla is left at 1."""
    ends = (run(circuit, bits) for bits in product((0, 1), repeat=len(log.net.inputs)))
    return [None if any(end[outputs(log).stop :]) else end[: outputs(log).stop] for end in ends]


def measured(circuit):
    """With 4-T ANDs and erasures, as a file holds it."""
    few = "ands(rewriting=0, proving=0, largest=0)"
    result = phage.optimize(circuit, passes=few, zero="outputs", verify=False)
    return phage.parse(phage.dumps(result.circuit))


@pytest.fixture
def no_sweeping(monkeypatch):
    monkeypatch.setattr(sweeping, "_MOST_NODES", 0)


@pytest.mark.parametrize(("whole", "prover"), [(False, "truth tables"), (True, "SAT")])
def test_the_verdict_names_the_prover(whole, prover, no_sweeping):
    log = adder_log(40, whole)
    after = measured(log.after())
    hints = [(after, (), [log.hint()])]
    verdict = verify(log.before(), after, zero=outputs(log), through=hints)
    assert (verdict.answer, verdict.evidence) == ("equal", "proved")
    assert verdict.method.startswith(prover) and "matching products" in verdict.method


def test_true_moves_are_proved(no_sweeping):
    logs = [*map(random_log, range(40))]
    assert all(is_proved(log, log.after(), log.hint()) for log in logs)
    assert sum(is_proved(log, log.after(), Log(log.net).hint()) for log in logs) < len(logs)


def test_a_window_that_is_too_small_is_widened():
    net = Net(40)
    all_set = net.inputs[0]
    for literal in net.inputs[1:]:
        all_set = net.both(all_set, literal)
    net.outputs = [net.both(all_set, net.inputs[0])]
    log = Log(net)
    log.move([(net.outputs[0], all_set)], (all_set, net.inputs[0]))
    assert moves.prove(log.hint(), Deadline()).provers == ("SAT",)


def test_a_move_that_is_wrong_on_one_input_is_refused():
    for width in (3, 9, 18, 60):
        net = Net(width)
        net.outputs = [1]
        for literal in net.inputs:
            net.outputs = [net.both(net.outputs[0], literal ^ (literal >> 2 & 1))]
        log = Log(net)
        log.move([(net.outputs[0], 0)], net.inputs)
        with pytest.raises(UndecidedError, match="its move 1 is false"):
            moves.prove(log.hint(), Deadline())


def test_a_signal_cannot_be_defined_by_itself():
    net = Net(2)
    net.outputs = [root := net.both(*net.inputs)]
    log = Log(net)
    log.move([(root, net.both(root, 2))], net.inputs)
    with pytest.raises(UndecidedError, match="depend on itself"):
        moves.prove(log.hint(), Deadline())
    log.move([(root, 0)], net.inputs)
    with pytest.raises(UndecidedError, match="depend on itself"):
        moves.prove(log.hint(), Deadline())


def test_tables_and_sat_agree_with_evaluation():
    rng, answers = Random(0), Counter()
    for _ in range(300):
        net = Net(leaves := rng.choice([1, 3, 7]))
        for node in range(1 + leaves, 13 + leaves):
            net.gate(rng.choice([0, 0, XOR]), rng.randrange(2 * node), rng.randrange(2 * node))
        net.outputs = [rng.randrange(2 * leaves + 2, 2 * leaves + 26), rng.randrange(4)]
        truth = all(len({*net.values(bits)}) == 1 for bits in product((0, 1), repeat=leaves))
        cone = Cone(leaves, np.array(net.gates, np.int32), np.array([net.outputs], np.int32))
        assert tables.prove(cone, Deadline()) == clauses.prove(cone, 99, Deadline()) == truth
        answers[truth] += 1
    assert min(answers[True], answers[False]) > 15


def test_what_a_spoiled_hint_proves_is_true():
    """Each lemma that is accepted is evaluated, and so is each circuit that its moves lead to."""
    counts = Counter()
    for seed in range(25):
        log, rng = random_log(seed) if seed else adder_log(2), Random(seed)
        for _ in range(40):
            try:
                lemma = moves.prove(spoiled(log.hint(), rng), Deadline())
            except UndecidedError:
                counts["refused"] += 1
                continue
            counts["accepted"] += 1
            for bits in product((0, 1), repeat=4):
                assert evaluated(lemma.before, bits) == evaluated(lemma.after, bits)
    assert min(counts["refused"], counts["accepted"]) > 200


def evaluated(side, bits):
    net = Net(side.cone.leaves)
    net.gates, net.outputs = side.cone.gates.tolist(), side.cone.equalities[:, 0].tolist()
    return net.values([bits[k] for k in side.inputs])


def test_a_wrong_move_is_not_proved_with_the_circuit_that_it_makes():
    counts = Counter()
    for seed in range(80):
        log, rng = random_log(seed % 15), Random(seed)
        place = rng.randrange(len(log.equalities))
        old, _ = log.equalities[place]
        log.equalities[place] = old, rng.randrange(old)
        is_right = table(log, after := log.after()) == table(log, log.before())
        counts[is_right, is_proved(log, after, log.hint())] += 1
    assert counts[False, False] > 10 and not counts[False, True]


def test_a_spoiled_circuit_is_not_proved_whatever_the_hint():
    counts = Counter()
    for seed in range(12):
        log, rng = random_log(seed), Random(seed)
        after, wanted = log.after(), table(log, log.before())
        for _ in range(25):
            kept = np.arange(len(after)) != rng.randrange(len(after) or 1)
            other = replace(after, rows=after.rows[kept & kept[::-1] if seed % 2 else kept])
            hint = rng.choice([log.hint(), spoiled(log.hint(), rng)])
            counts[table(log, other) == wanted, is_proved(log, other, hint)] += 1
    assert counts[False, False] > 150 and not counts[False, True]


def test_a_spoiled_erasure_is_not_proved():
    log, rng, counts = adder_log(2), Random(0), Counter()
    after = measured(log.after())
    assert is_proved(log, after, log.hint())
    for _ in range(150):
        counts[proved := is_proved(log, other := mutated(after, rng), log.hint())] += 1
        if proved:
            assert verify(log.before(), other, zero=outputs(log)).answer == "equal"
    assert counts[False] > 120


def surrounded(oracle, wires, gates):
    """An oracle between other gates on its inputs."""
    builder = CircuitBuilder()
    for gate in (*gates, *oracle, *gates):
        builder.append(*gate)
    return builder.build(oracle.layout.first(wires).extended(40, 1))


FOLLOWED = [("h", [0]), ("ccz", [0, 1, 2]), ("h", [0]), ("p", [2], [Angle.pi(1, 5)]), ("h", [2])]
FOREIGN = [
    ("h", [0]),
    ("measure", [0], (), None, 0),
    ("barrier", [0, 1]),
    ("swap", [1, 3], (), Condition((0,), 1)),
    ("opaque", [1, 2, 0, 3], (), None, None, "unknown"),
    ("t", [1]),
]


@pytest.mark.parametrize("gates", [FOLLOWED, FOREIGN])
def test_a_stretch_inside_another_circuit(gates, no_sweeping):
    log = adder_log(6)
    before, after = (surrounded(oracle, 19, gates) for oracle in (log.before(), log.after()))
    hints = [(after, (), [log.hint(place=len(gates))])]
    verdict = verify(before, after, zero=outputs(log), through=hints)
    assert verdict.method == "truth tables and matching products"


def test_the_gates_around_a_stretch_must_do_the_same():
    log = adder_log(2)
    before, hint = surrounded(log.before(), 7, FOREIGN), log.hint(place=len(FOREIGN))
    h, measure, barrier, swap, opaque, t = FOREIGN

    def is_proved_among(*gates):
        after = surrounded(log.after(), 7, gates)
        both = programs(before, after, before.wires, False, frozenset(range(4, before.wires)))
        try:
            ends.prove(
                replace(both[0], circuit=before),
                replace(both[1], circuit=after),
                [hint],
                Deadline(),
            )
        except UndecidedError:
            return False
        return True

    assert is_proved_among(h, measure, swap, opaque, t)
    assert is_proved_among(h, measure, ("x", [0]), swap, ("x", [0]), barrier, opaque, t)
    for gates in [
        (measure, h, swap, opaque, t),
        (h, swap, measure, opaque, t),
        (h, measure, swap, t, opaque),
        (h, measure, swap, t),
        (h, ("x", [0]), measure, ("x", [0]), swap, opaque, t),
        (h, measure, ("x", [3]), swap, ("x", [3]), opaque, t),
        (h, measure, (*swap[:3], Condition((0,), 0)), opaque, t),
        (h, measure, swap, (*opaque[:5], "other"), t),
        (h, measure, swap, opaque, t, ("x", [8])),
    ]:
        assert not is_proved_among(*gates)


@pytest.mark.parametrize("postselect", [False, True])
def test_ands_that_are_erased_without_measuring(postselect):
    log, rng, counts = adder_log(2), Random(0), Counter()
    cheap, tape = log.after(), CircuitBuilder()
    for place, gate in enumerate(cheap):
        if gate.gate != "ccx":
            tape.append(*gate)
        elif place < len(cheap) // 2 or not postselect:
            for step in relative_and(*gate.wires, undo=place >= len(cheap) // 2):
                tape.append(*step)
        else:
            tape.append("h", gate.wires[2:])
    after = tape.build(cheap.layout)
    for other in [after, *(mutated(after, rng) for _ in range(60))]:
        both = [replace(p, postselect=postselect) for p in pair(log, other)]
        try:
            proof = ends.prove(*both, [log.hint()], Deadline())
        except UndecidedError:
            counts["refused"] += 1
            assert other is not after
        else:
            verdict = verify(log.before(), other, zero=outputs(log), postselect=postselect)
            assert verdict.answer == "equal"
            assert other is not after or proof.log_probability == -2 * postselect
    assert counts["refused"] > 45


def relative_and(a, b, target, undo):
    """The AND in four T gates, or its inverse."""
    turns = [("t", [target]), ("cx", [a, target]), ("tdg", [target]), ("cx", [b, target])]
    turns += [("t", [target]), ("cx", [a, target]), ("tdg", [target]), ("cx", [b, target])]
    gates = [("h", [target]), *turns, ("h", [target]), ("s", [target])]
    inverses = {"t": "tdg", "tdg": "t", "s": "sdg"}
    return [(inverses.get(name, name), wires) for name, wires in gates[::-1]] if undo else gates


class Majorities(Pass):
    name, guarantee = "majorities", Guarantee.ZEROS

    def run(self, circuit, context):
        log = adder_log(24)
        after = replace(log.after(), layout=circuit.layout)
        context.through(after, rewrites=[log.hint()])
        return after


def test_a_trace_proves_the_result_again(tmp_path, no_sweeping):
    given, trace = adder_log(24).before(), tmp_path / "run.trace"
    result = phage.optimize(given, passes=Majorities(), zero="outputs", trace=trace)
    written = phage.parse(phage.dumps(result.circuit))
    again = phage.verify(given, written, zero="outputs", trace=trace)
    assert result.verdict.method == again.method
    assert again.evidence == "proved" and again.method.startswith("truth tables")


def test_a_long_adder_needs_no_hint():
    given, cheap = phage.parse(adder(128, xors=False).aag()), adder(128, cheap=True)
    verdict = phage.verify(given, measured(phage.parse(cheap.bristol())), zero="outputs")
    assert (verdict.evidence, verdict.method) == ("proved", "matching products and SAT")


def test_sweeping_finds_a_difference_that_no_sample_shows():
    given, other = phage.parse(adder(64, xors=False).aag()), adder(64, cheap=True)
    rare = 1
    for literal in other.inputs:
        rare = other.both(rare, literal ^ (literal >> 1) % 3 & 1)
    other.outputs[40] = other.xor(other.outputs[40], rare)
    with pytest.raises(UndecidedError):
        sweeping.prove(*programs(given, phage.parse(other.bristol()), 193, False), Deadline())


def test_products_that_multiplying_out_cannot_match():
    """With p = ab, (a + b + p)(p + 1) and (a + p) OR (b + p) have one tag."""
    first, second = Net(2), Net(2)
    first.outputs = [first.both(first.either(2, 4), first.both(2, 4) ^ 1)]
    second.outputs = [second.either(second.both(2, 5), second.both(3, 4))]
    circuits = (phage.parse(net.bristol()) for net in (first, second))
    proof = sweeping.prove(*programs(*circuits, 3, False), Deadline())
    assert proof.provers == ("matching products", "truth tables")


def test_a_false_match_of_tags_is_refused():
    circuit = phage.parse(adder(2).bristol())
    comparison = sweeping.Sweeping(*programs(circuit, circuit, 7, False), Deadline())
    comparison.reference_ends()
    comparison.graph.claims[0]["node"] = 1
    with pytest.raises(UndecidedError, match="is false"):
        comparison.prove_claims()
