"""Measured programs are seen as their unitary twins, where that is proved."""

import json
import shlex
from itertools import product
from random import Random

import pytest

import phage
from phage.circuit.rows import census
from phage.pipeline import advice
from phage.plugin import logic
from phage.verification.deadline import Deadline
from phage.verification.program import programs
from phage.verification.simulation.channels import compare_densely

SPELLINGS = {
    "toffoli": "ccx a,b,t",
    "gidney": "h t; t t; cx a,t; cx b,t; cx t,a; cx t,b; "
    "tdg a; tdg b; t t; cx t,a; cx t,b; h t; s t",
    "margolus": "sx t; t t; cx b,t; t t; cx a,t; tdg t; cx b,t; tdg t; sxdg t",
    "about y": "ry(pi/4) t; cx b,t; ry(pi/4) t; cx a,t; ry(-pi/4) t; cx b,t; ry(-pi/4) t",
}
ERASURES = {
    "reset last": "h t; measure t -> M[0]; if(M==1) cz a,b; reset t",
    "reset first": "h t; measure t -> M[0]; reset t; if(M==1) cz b,a",
    "flipped": "h t; measure t -> M[0]; if(M==1) x t; if(M==1) cz a,b",
    "turned": "h t; measure t -> M[0]; reset t; h b; if(M==1) cx a,b; h b",
    "on zero": "h t; measure t -> M[0]; reset t; cz a,b; if(M==0) cz a,b",
}


def placed(text, bit="m0", **wires):
    """The gates of a text, on the wires that its letters stand for."""
    for gate in text.replace("M", bit).split("; "):
        gate, arrow, into = gate.partition(" -> ")
        head, _, operands = gate.rpartition(" ")
        yield f"{head} {','.join(f'q[{wires[w]}]' for w in operands.split(','))}{arrow}{into};"


def program(wires, bits, gates):
    head = f'OPENQASM 2.0; include "qelib1.inc"; qreg q[{wires}];'
    return head + "".join(f"creg m{k}[1];" for k in range(bits)) + "\n".join(gates)


def network(seed, spelling="toffoli", erasure=None, inputs=4, ands=7, resets=True):
    """A random oracle onto two wires. Without an erasure, its Toffolis are undone."""
    random, first = Random(seed), inputs + 2
    gates, undoing = [f"reset q[{first + k}];" for k in range(ands * resets)], []
    for k in range(ands):
        a, b, c = random.sample([*range(inputs), *range(first, first + k)], 3)
        mixing = [f"cx q[{c}],q[{a}];"] * random.randrange(2) + [f"x q[{b}];"] * random.randrange(2)
        wires = {"a": a, "b": b, "t": first + k}
        gates += [*mixing, *placed(SPELLINGS[spelling], **wires)]
        gates.append(f"cx q[{first + k}],q[{inputs + random.randrange(2)}];")
        undoing = [*placed(ERASURES.get(erasure, "ccx a,b,t"), f"m{k}", **wires), *mixing, *undoing]
    return program(first + ands, ands, gates + undoing)


def one_and(erasure):
    gates = f"reset t; ccx a,b,t; cx t,c; {erasure}"
    return phage.parse(program(4, 2, placed(gates, a=0, b=1, c=2, t=3)))


def is_same_channel(a, b):
    """By simulation alone."""
    pair = [type(p)(p.circuit, a.wires, frozenset(), False) for p in programs(a, b, a.wires, False)]
    return compare_densely(*pair, False, 0, Deadline()).answer == "equal"


@pytest.mark.parametrize(("spelling", "erasure"), [*product(["toffoli", "gidney"], ERASURES)])
def test_the_twin_is_the_same_channel_without_measurements(spelling, erasure):
    circuit = phage.circuit.lower(phage.parse(network(1, spelling, erasure, inputs=3, ands=3)))
    twin = logic.twin(circuit, (), (), None)
    counts = census(twin.circuit)
    assert [counts[gate] for gate in ("measure", "h", "t", "tdg", "s", "ccx")] == [0] * 5 + [6]
    assert is_same_channel(circuit, twin.circuit)


@pytest.mark.parametrize(("passes", "seed"), [*product(["ands"], range(8)), ("logic", 1)])
def test_a_measured_network_does_as_well_as_its_twin(passes, seed):
    spelling, erasure = [*SPELLINGS][seed % 2], [*ERASURES][seed % 4]
    unitary, measured = (
        phage.optimize(phage.parse(text), passes=passes, objective="ccz", results="none")
        for text in (network(seed, ands=9), network(seed, spelling, erasure, ands=9))
    )
    assert measured.verified == "proved"
    assert measured.cczs <= unitary.cczs < 9
    assert measured.t_count == 7 * measured.cczs
    assert measured.measurements <= measured.cczs


@pytest.mark.parametrize("spelling", ["margolus", "about y"])
def test_ands_in_t_gates_are_seen_on_zeros(spelling):
    wires = {"a": 0, "b": 1, "t": 3}
    made = [*placed(SPELLINGS[spelling], **wires)]
    circuit = phage.circuit.lower(phage.parse(program(4, 0, [*made, "cx q[3],q[2];", *made])))
    assert logic.twin(circuit, (), None, None) is None
    twin = logic.twin(circuit, (3,), None, None)
    assert (twin.ands, phage.stats(twin.circuit).t_count) == (2, 14)
    assert phage.verify(circuit, twin.circuit, zero=[3]).answer == "equal"


@pytest.mark.parametrize(
    "erasure",
    [
        "h t; measure t -> M[0]; reset t",
        "h t; measure t -> M[0]; if(M==1) cz a,c; reset t",
        "h t; measure t -> M[0]; x a; if(M==1) cz a,b; reset t",
        "h t; measure t -> M[0]; h a; if(M==1) cz a,b; reset t",
        "h t; measure t -> M[0]; if(M==1) cz a,b; if(M==1) z a; reset t",
        "h t; measure t -> M[0]; if(M==1) cz a,b; if(M==1) x c; reset t",
        "h t; measure t -> M[0]; if(M==1) cz a,b; if(M==1) s c; reset t",
        "h t; measure t -> M[0]; if(M==1) cz a,b; cx t,c; reset t",
        "h t; measure t -> M[0]; if(M==1) cz a,b; if(M==0) x t",
        "h t; measure t -> M[0]; if(M==1) cz a,b",
        "h t; measure t -> M[0]; reset t; measure c -> M[0]; if(M==1) cz a,b",
        "h t; measure t -> M[0]; reset t; if(m1==1) measure c -> M[0]; if(M==1) cz a,b",
        "h t; measure t -> M[0]; if(m1==1) cz a,b; reset t",
        "measure t -> M[0]; if(M==1) cz a,b; reset t",
    ],
)
def test_a_wrong_erasure_is_left_alone(erasure):
    assert logic.twin(one_and(erasure), (), (), None) is None


def test_an_erasure_that_is_wrong_on_one_input_in_millions_is_left_alone():
    chain = [f"ccx q[{k + 1}],q[{24 + k if k else 0}],q[{25 + k}];" for k in range(23)]
    erasure = [*placed(ERASURES["reset last"], a=0, b=1, t=48)]
    for spoiling, erased in ((["cx q[47],q[48];"], None), ([], [(48, 0)])):
        circuit = phage.parse(program(49, 1, [*chain, "ccx q[0],q[1],q[48];", *spoiling, *erasure]))
        twin = logic.twin(circuit, range(25, 49), (), None)
        assert (twin and twin.erased) == erased


def test_an_outcome_that_is_read_is_still_measured():
    circuit = phage.parse(network(2, erasure="reset last"))
    assert logic.twin(circuit, (), None, None) is None
    assert [bit for _, bit in logic.twin(circuit, (), (6,), None).erased] == [5, 4, 3, 2, 1, 0]
    result = phage.optimize(circuit, passes="ands", objective="ccz", results="m6")
    assert result.changed and result.verified == "proved"
    assert 6 in {gate.bit for gate in result.circuit}


def test_a_wire_that_is_used_before_its_correction_takes_an_ancilla():
    circuit = one_and("h t; measure t -> M[0]; reset t; cx c,t; if(M==1) cz a,b")
    twin = logic.twin(circuit, (), (), None).circuit
    assert twin.wires == 5 and is_same_channel(circuit, twin)
    assert logic.twin(circuit, (), (), 0) is None


def look_up(table, wrong=None):
    """Four address bits, three data wires that are used and measured away, and their monomials."""
    monomials = {1: 0, 2: 1, 4: 2, 8: 3, 3: 8, 12: 9}
    halves = ["ccx q[0],q[1],q[8];", "ccx q[2],q[3],q[9];"]
    terms = [(k, mask) for k in range(3) for mask in range(1, 16) if table >> 16 * k + mask & 1]
    wires = {m: [f"q[{monomials[half]}]" for half in (m & 3, m & 12) if half] for _, m in terms}
    gates = [f"reset q[{wire}];" for wire in (4, 5, 6, 8, 9, 10)]
    for k, mask in terms:
        controls = ",".join(f"q[{bit}]" for bit in range(4) if mask >> bit & 1)
        gates.append(f"{('cx', 'ccx', 'c3x', 'c4x')[mask.bit_count() - 1]} {controls},q[{4 + k}];")
    gates += ["cx q[4],q[7]; cx q[5],q[7]; cx q[6],q[7];"]
    gates += [f"h q[{4 + k}]; measure q[{4 + k}] -> m{k}[0]; reset q[{4 + k}];" for k in range(3)]
    fixes = [f"if(m{k}==1) {'c' * (len(wires[m]) - 1)}z {','.join(wires[m])};" for k, m in terms]
    fixes = [fix for place, fix in enumerate(fixes) if place != wrong]
    return phage.parse(program(11, 3, [*gates, *halves, *fixes, *halves]))


def test_a_whole_un_look_up_is_seen_through():
    table = Random(0).getrandbits(48)
    result = phage.optimize(look_up(table), passes="ands", objective="ccz", results="none")
    assert (result.verified, result.figures["erasures"]) == ("proved", 3)
    assert result.cczs <= 3  # which is enough for any function of four bits
    result = phage.optimize(look_up(table, wrong=2), passes="erasures, ands", results="none")
    assert (result.verified, result.figures["erasures"]) == ("proved", 2)


@pytest.mark.parametrize("confirmed", [0, 20_000])
def test_the_notice_gives_options_that_help(cli, tmp_path, monkeypatch, confirmed):
    monkeypatch.setattr(advice, "_CONFIRMED", confirmed)
    given, output, trace = (tmp_path / name for name in ("a.qasm", "b.qasm", "trace"))
    text = network(3, erasure="reset last", ands=9, resets=False)
    given.write_text(text + "creg out[2]; measure q[4] -> out[0]; measure q[5] -> out[1];")
    command = "optimize", given, "-o", output, "--objective", "ccz", "--json"
    command += ("--passes", "ands") * (not confirmed)
    first = json.loads(cli(*command).out)
    flags = shlex.split(first["notices"][0].partition("could help: ")[2])
    assert flags == ["--results", "out", "--zero", "q[6-14]"]
    second = json.loads(cli(*command, *flags, "--trace", trace).out)
    assert second["cczs"] < first["cczs"]
    assert (second["verified"], second["notices"]) == ("proved", [])
    assert cli("verify", given, output, *flags, "--trace", trace).status == 0
    assert cli("verify", given, output, *flags).status == 0
    assert cli("verify", given, output, *flags[2:], "--time-limit", 2).status != 0


def test_teleportation_brings_no_notice():
    gates = "h b; cx b,t; cx a,b; h a; measure a -> m0[0]; measure b -> m1[0]; reset a"
    text = program(3, 2, placed(gates + "; if(m1==1) x t; if(m0==1) z t", a=0, b=1, t=2))
    assert advice.on_erasures(phage.parse(text), (), None) is None
