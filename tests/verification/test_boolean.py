"""Measured ANDs, known zeros and equal functions, against explicit matrices and by construction."""

from collections import Counter
from contextlib import suppress
from random import Random

import numpy as np
import pytest

import phage
from phage.circuit import CircuitBuilder, Condition, Layout
from phage.circuit.rows import part
from phage.generate import generate
from phage.verification import exact, verify
from phage.verification.boolean import comparison, graph, mirror, networks, prover, trace
from phage.verification.boolean.sat import SatProblem
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.program import programs
from phage.verification.simulation.dense import basis_states
from verification import nests
from verification.oracle import Pair
from verification.pairs import KINDS, random_pair


class Writer:
    """Measured ANDs as a textbook writes them."""

    def __init__(self):
        self.builder, self.bits = CircuitBuilder(), 0

    def gates(self, *gates):
        for name, *wires in gates:
            self.builder.append(name, wires)

    def compute(self, a, b, t):
        self.gates(("h", t), ("t", t), ("cx", a, t), ("cx", b, t), ("cx", t, a), ("cx", t, b))
        self.gates(("tdg", a), ("tdg", b), ("t", t), ("cx", t, a), ("cx", t, b), ("h", t), ("s", t))

    def erase(self, t, *pairs):
        self.builder.append("h", [t])
        self.builder.append("measure", [t], bit=self.bits)
        for pair in pairs:
            self.builder.append("cz", pair, condition=Condition((self.bits,), 1))
        self.builder.append("reset", [t])
        self.bits += 1

    def build(self, wires):
        return self.builder.build(Layout.plain(wires, self.bits))


def many_controls(controls):
    builder = CircuitBuilder()
    builder.append("mcx", range(controls + 1))
    return builder.build(controls + 1)


def and_chain(controls, last_erasure=None):
    """Half of the controls are negated, so that no biased input sets the chain to 1 either."""
    writer, flips = Writer(), [("x", wire) for wire in range(0, controls, 2)]
    links = [0, *range(controls + 1, 2 * controls)]
    writer.gates(*flips)
    for k in range(1, controls):
        writer.compute(links[k - 1], k, links[k])
    writer.gates(("cx", links[-1], controls))
    for k in reversed(range(1, controls)):
        wrong = last_erasure is not None and k == controls - 1
        writer.erase(links[k], *(last_erasure if wrong else [(links[k - 1], k)]))
    writer.gates(*flips)
    return writer.build(2 * controls)


def negated(circuit, controls):
    builder = CircuitBuilder()
    flips = [("x", (wire,)) for wire in range(0, controls, 2)]
    for operation in [*flips, *circuit, *flips]:
        builder.append(*operation)
    return builder.build(circuit.layout)


def test_a_long_chain_of_ands_is_proved():
    verdict = verify(negated(many_controls(40), 40), and_chain(40))
    assert (verdict.answer, verdict.evidence) == ("equal", "proved")


@pytest.mark.parametrize("erasure", [[], [(77, 39)], [(78, 38)]])
def test_a_wrong_erasure_at_its_end_is_found_with_a_witness(erasure):
    verdict = verify(negated(many_controls(40), 40), and_chain(40, erasure))
    assert verdict.answer == "different"
    assert verdict.witness.outcomes[0] == 1
    assert verdict.witness.state.startswith("01" * 19)


def test_two_products_may_be_made_and_erased_as_one():
    writer = Writer()
    writer.gates(("cx", 2, 1))
    writer.compute(0, 1, 4)
    writer.gates(("cx", 2, 1), ("cx", 4, 3))
    writer.erase(4, (0, 1), (2, 0))
    a = Writer()
    a.gates(("ccx", 0, 1, 3), ("ccx", 0, 2, 3))
    assert verify(a.build(4), writer.build(5)).evidence == "proved"


def test_zeros_narrow_the_claim_and_the_witness():
    a, b = Writer(), Writer()
    a.gates(("ccx", 0, 1, 2), ("ccx", 0, 2, 3), ("ccx", 0, 1, 2))
    b.gates(("ccx", 0, 1, 3))
    for wires in (4, 40):
        pair = a.build(wires), b.build(wires)
        assert verify(*pair).answer == "different"
        verdict = verify(*pair, zero=[2])
        assert (verdict.answer, verdict.evidence, float(verdict.phase)) == ("equal", "proved", 0)
        assert "1 zero wire" in verdict.reason
        assert verify(*pair, zero=[3]).witness.state[3] == "0"


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_each_method_proves_only_what_is_true(kind, monkeypatch):
    proved = Counter()
    for seed in range(1000, 1060):
        pair = random_pair(kind, seed)
        monkeypatch.setattr(trace, "_DENSE", [-1, 30][seed % 2])  # wires as masks, or as sets
        zero = frozenset(w for w in range(pair.data) if seed % 3 == 0 and (seed >> w) % 2)
        both = programs(pair.a, pair.b, pair.data, pair.postselect, zero)
        if pair.postselect and not pair.is_valid():
            continue
        plain = [exact.by_axes, exact.by_order] if all(map(exact.is_all_data, both)) else []
        for method in [comparison.prove, mirror.prove, *plain]:
            with suppress(UndecidedError):
                proof = method(*both, Deadline())
                assert pair.is_equal(basis_states(both[0])), (seed, method)
                if proof.phase is not None and not zero:
                    assert np.isclose(np.exp(1j * float(proof.phase)), pair.phase()), seed
                proved[method] += 1
    assert proved[comparison.prove] >= 2


@pytest.mark.parametrize(
    "spoilers", [nests.CLASSICAL, nests.PHASES, nests.PHASES + nests.QUANTUM + nests.EVENTS]
)
def test_outputs_of_ands_are_proved_from_the_two_circuits(spoilers):
    evidence = Counter()
    for seed in range(12):
        a, zero = nests.nested(seed, 4, spoilers), [3] * (seed % 2)
        names = [f"q[{wire}]" for wire in zero] or None
        b = phage.optimize(a, passes="ands", zero=names, verify=False).circuit
        verdict = verify(a, b, zero=zero, data_wires=4)
        pair = Pair(phage.circuit.lower(a), b, 4, a.layout.bits)
        assert pair.is_equal(basis_states(programs(a, a, 4, False, frozenset(zero))[0])), seed
        evidence[verdict.answer, verdict.evidence] += 1
    assert evidence["equal", "proved"] >= 11


def test_grover_is_proved_whichever_wire_is_taken_for_the_target():
    writer, layer = Writer(), [("h", wire) for wire in range(12)]
    for _ in range(4):
        writer.gates(*layer, ("x", 1), ("h", 11), ("mcx", *range(12)), ("h", 11))
    a = writer.build(12)
    b = phage.optimize(a, passes="ands", verify=False).circuit
    assert verify(a, b, data_wires=12).evidence == "proved"


def test_every_way_of_deciding_a_network_agrees(monkeypatch):
    random, found = Random(0), Counter()
    monkeypatch.setattr(networks, "_samples", lambda inputs: [1, *[0] * inputs])
    for _ in range(60):

        def signals(count, random=random):
            return tuple(random.sample(range(count), random.randint(1, 2)))

        nodes = tuple((signals(19 + k), signals(19 + k)) for k in range(4))
        twins = tuple((v, u) if random.random() < 0.9 else (u, u) for u, v in nodes)
        network = SatProblem(18, nodes + twins, (22, 26))
        answers = set()
        for pairs, bits in ((1 << 20, 0), (0, 1 << 40), (0, 0)):
            monkeypatch.setattr(networks, "_MOST_PAIRS", pairs)
            monkeypatch.setattr(networks, "_MOST_BITS", bits)
            point = networks.nonzero_point(network, 1 << 30, Deadline())
            if point is not None:
                inputs = [1, *(point >> k & 1 for k in range(18))]
                assert networks._first_one(network, inputs) == point
            answers.add(point is None)
        assert len(answers) == 1
        found[answers.pop()] += 1
    assert min(found[True], found[False]) >= 2


def test_dense_products_are_multiplied_out_as_matrices():
    a = generate("gf", 48)
    b = phage.optimize(a, verify=False).circuit
    comparison.prove(*programs(a, b, a.wires, False), Deadline())
    last = max(place for place, operation in enumerate(a) if operation.gate in ("ccx", "ccz"))
    spoilt = part(a, np.arange(len(a)) != last)
    with pytest.raises(comparison.MismatchError):
        comparison.prove(*programs(spoilt, b, a.wires, False), Deadline())


def test_a_collision_of_tags_proves_nothing(monkeypatch):
    class Colliding(Random):
        def getrandbits(self, bits):
            return super().getrandbits(2)

    monkeypatch.setattr(graph, "Random", Colliding)
    for seed in range(40):
        a, b = (nests.nested(seed + k, 5, nests.CLASSICAL, 2) for k in (0, 100))
        with suppress(UndecidedError):
            comparison.prove(*programs(a, b, 5, False), Deadline())
            assert Pair(a, b, 5).is_equal(), seed


def toffoli_network(size):
    """Each pair of Toffolis with a common control, and the same as one measured AND."""
    random, a, b = Random(0), Writer(), Writer()
    for _ in range(size):
        c, u, v, t = random.sample(range(10), 4)
        a.gates(("ccx", c, u, t), ("ccx", c, v, t), ("cx", t, u))
        b.gates(("cx", v, u))
        b.compute(c, u, 10)
        b.gates(("cx", 10, t))
        b.erase(10, (c, u))
        b.gates(("cx", v, u), ("cx", t, u))
    return a.build(10), b.build(11)


def adder(size):
    a = generate("adder", size)
    return a, phage.optimize(a, passes="ands", verify=False).circuit


@pytest.mark.parametrize(("family", "size"), [(toffoli_network, 150), (adder, 128)])
def test_work_grows_with_the_circuit(family, size, monkeypatch):
    work, tag, add = Counter(), graph.Graph.tag, prover._Row.add

    def counted(function):
        def wrapper(self, form):
            work[scale] += len(form)
            return function(self, form)

        return wrapper

    monkeypatch.setattr(graph.Graph, "tag", counted(tag))
    monkeypatch.setattr(prover._Row, "add", counted(add))
    for scale in (1, 4):
        a, b = family(scale * size)
        comparison.prove(*programs(a, b, a.wires, False), Deadline())
    assert work[1] < work[4] < 8 * work[1]


@pytest.mark.parametrize("after", ["", "h a; t a; h a;"])
def test_an_and_that_is_undone_in_t_gates_and_then_reset(after):
    def program(making, undoing):
        gates = f"reset w; {making} cx w,c; {undoing} reset w; {after}"
        return phage.parse("qreg a[1]; qreg b[1]; qreg c[1]; qreg w[1];" + gates, "qasm")

    core = "h w; t w; cx a,w; tdg w; cx b,w; t w; cx a,w; tdg w; h w;"
    given, made = program("ccx a,b,w;", "ccx a,b,w;"), program(f"{core} sdg w;", f"s w; {core}")
    assert comparison.prove(*programs(given, made, 4, False), Deadline()).provers == ("path sums",)
    with pytest.raises(UndecidedError):
        comparison.prove(*programs(given, program(f"{core} sdg w;", ""), 4, False), Deadline())
