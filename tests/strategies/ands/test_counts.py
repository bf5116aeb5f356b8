"""What the passes on ANDs save, on circuits whose best counts are known."""

import itertools

import pytest

import phage
from nested import nested_circuit
from phage_strategies.ands.candidates import candidates

QASM = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{}];\ncreg c[1];\n{}'


def qasm(wires, text):
    return phage.parse(QASM.format(wires, text), "qasm")


def netlist(inputs, gates, zeros=""):
    lines = [f".v {inputs} {zeros}", f".i {inputs}", "BEGIN", *gates, "END"]
    return phage.parse("\n".join(lines) + "\n", "qc")


def names(stem, count):
    return [f"{stem}{number}" for number in range(count)]


def proved(circuit, passes="ands", **options):
    result = phage.optimize(circuit, passes=passes, **options)
    assert result.verified == "proved"
    return result


@pytest.mark.parametrize("controls", [3, 4, 7, 20])
def test_an_x_with_n_controls_takes_4n_minus_6(controls):
    wires = " ".join(names("x", controls + 1))
    assert proved(netlist(wires, [f"tof {wires}"])).t_count == 4 * controls - 6


def test_a_ladder_on_borrowed_wires_collapses():
    down = ["tof c3 g1 t", "tof c2 g0 g1", "tof c0 c1 g0", "tof c2 g0 g1"]
    assert proved(netlist("c0 c1 c2 c3 g0 g1 t", down * 2)).t_count == 4 * 4 - 6


SPELT = (
    "h {t}; cx {b},{t}; tdg {t}; cx {a},{t}; t {t}; cx {b},{t}; tdg {t}; cx {a},{t}; t {b}; t {t};"
    "h {t}; cx {a},{b}; t {a}; tdg {b}; cx {a},{b};"
)
WRITINGS = {
    "ccx": "ccx {a},{b},{t};",
    "far Hadamards": "h {t}; z {a}; h {b}; ccx {t},{a},{b}; h {b}; z {a}; h {t};",
    "seven T gates": SPELT,
    "relative phase": "rccx {a},{b},{t};",
    "negative controls": "x {a}; ccx {a},{b},{t}; x {a};",
    "controlled swap": "cswap {a},{b},{t};",
}


@pytest.mark.parametrize("writing", WRITINGS)
def test_a_pair_takes_one_and_however_it_is_written(writing):
    toffoli = WRITINGS[writing].format(a="q[0]", b="q[1]", t="q[2]")
    result = proved(qasm(5, f"{toffoli} cx q[2],q[3]; h q[3]; cx q[2],q[4]; {toffoli}"))
    assert result.t_count == 4


@pytest.mark.parametrize("between", ["rz(0.3) q[2];", "measure q[0] -> c[0];", "reset q[3];"])
def test_a_product_is_held_across_other_gates(between):
    text = f"ccx q[0],q[1],q[2]; cx q[2],q[4]; {between} ccx q[0],q[1],q[2];"
    assert proved(qasm(5, text)).t_count == 4


def test_a_controlled_s_on_the_factors_is_free():
    assert proved(qasm(3, "ccx q[0],q[1],q[2]; cu1(pi/2) q[0],q[1];")).t_count == 4


def test_a_sign_on_a_product_takes_no_and():
    assert proved(qasm(3, "ccx q[0],q[1],q[2]; z q[2]; ccx q[0],q[1],q[2];")).t_count == 0


def test_a_reset_wire_is_known():
    assert proved(qasm(3, "reset q[0]; ccx q[0],q[1],q[2];")).t_count == 0


def test_an_adder_takes_one_and_for_each_bit_and_no_fewer_can_do():
    result = proved(phage.generate_circuit("adder", 64), None)
    assert (result.t_count, result.ands, result.ands_lower_bound) == (256, 64, 64)
    assert result.two_qubit_gates <= 15 * 64


def test_each_further_ancilla_saves_one_and():
    adder = phage.generate_circuit("adder", 12)
    counts = [proved(adder, ancillas=cap).t_count for cap in range(1, 14)]
    assert counts == [4 * (24 - min(cap, 12)) for cap in range(1, 14)]


def test_a_long_chain_is_not_taken_for_zero():
    """No random input sets the last product to 1, with controls of both signs."""
    controls = [name + "'" * (place % 2) for place, name in enumerate(names("x", 36))]
    circuit = netlist(" ".join([*names("x", 36), "t"]), [f"tof {' '.join(controls)} t"])
    assert proved(circuit).t_count == 4 * 36 - 6


def test_products_that_are_equal_only_as_functions():
    """(ab)c and a(bc) are one function, so their sum is nothing."""
    chains = [["tof a b w", "tof w c t", "tof a b w"], ["tof b c w", "tof w a t", "tof b c w"]]
    circuit = netlist("a b c t", chains[0] + chains[1], zeros="w")
    assert proved(circuit, "ands(most_deriving=0)", zero="marked").t_count == 0
    assert proved(circuit).t_count > 0


def test_a_comparator_as_a_sum_of_products_becomes_a_ripple():
    a, b = names("a", 6), names("b", 6)
    differ = [f"tof {x} {y}" for x, y in zip(a, b, strict=True)]
    equal_above = [" ".join(f"{y}'" for y in b[place + 1 :]) for place in range(6)]
    terms = [f"tof {x} {y} {rest} out" for x, y, rest in zip(a, b, equal_above, strict=True)]
    assert proved(netlist(" ".join([*a, *b, "out"]), differ + terms + differ)).ands == 6


def test_an_s_box_from_its_table():
    """PRESENT's, whose multiplicative complexity is 4."""
    table = [0xC, 5, 6, 0xB, 9, 0, 0xA, 0xD, 3, 0xE, 0xF, 8, 4, 7, 1, 2]
    rows = [" ".join(f"a{i}" + "'" * (~row >> i & 1) for i in range(4)) for row in range(16)]
    cells = itertools.product(range(16), range(4))
    gates = [f"tof {rows[row]} o{bit}" for row, bit in cells if table[row] >> bit & 1]
    result = proved(netlist(" ".join(names("a", 4) + names("o", 4)), gates))
    assert (result.ands, result.ands_lower_bound) == (4, 4)


def test_a_multiplier_takes_four_t_gates_for_each_rebuilt_ccz():
    result = proved(phage.generate_circuit("gf", 8), "layers, ands")
    assert (result.t_count, result.ancillas) == (4 * 24, 1)


def test_phases_on_equal_functions_merge_without_ancillas():
    down = ["tof c3 g1 t", "tof c2 g0 g1", "tof c0 c1 g0", "tof c2 g0 g1"]
    circuit = netlist("c0 c1 c2 c3 g0 g1 t", down * 2)
    assert proved(circuit, "merge").t_count == 28
    assert proved(circuit, None, ancillas=0).t_count == 24


def test_without_measurements_an_and_is_undone_by_its_gates():
    gates = ["tof a b w", "tof a c w", "tof w d t", "tof a c w", "tof a b w"]
    result = proved(netlist("a b c d t", gates, zeros="w"), zero="marked", ancillas=0)
    assert (result.t_count, result.measurements, result.ancillas) == (4 + 7 + 4, 0, 0)


def test_a_price_on_ancillas_holds_fewer_products():
    adder = phage.generate_circuit("adder", 16)
    assert proved(adder, objective="weighted(ancillas=10)").ancillas == 1
    assert proved(adder, objective="weighted(ancillas=1)").ancillas == 16


@pytest.mark.parametrize("seed", range(4))
def test_the_default_is_no_worse_than_gadgets(seed):
    circuit = nested_circuit(seed, 5, ["cx", "cx", "ccx"], ["t"], depth=3)
    assert proved(circuit, None).t_count <= proved(circuit, "gadgets").t_count


@pytest.mark.parametrize(
    ("name", "zero", "t_count"),
    [
        ("paper/adder_8", None, 76),
        ("paper/csla_mux_3", None, 32),
        ("marked/adder_8", "marked", 32),
        ("marked/mod_adder_1024", "marked", 36),
        ("marked/qcla_mod_7", "marked", 120),
    ],
)
def test_published_circuits(shared, name, zero, t_count):
    assert proved(phage.load(shared / "benchmarks" / f"{name}.qc"), zero=zero).t_count <= t_count


def test_pairs_are_found_among_very_many_cnots():
    wires = names("x", 40)
    gather = [f"tof {wire} a" for wire in wires] + [f"tof {wire} b" for wire in wires[::2]]
    pair = [*gather, "tof a b w", "T w", "tof a b w", *gather]
    turns = [[*pair, f"H {wire}"] for wire in wires]
    circuit = netlist(" ".join([*wires, "a", "b", "w"]), [gate for turn in turns for gate in turn])
    assert proved(circuit).ands == len(wires)


def test_many_controls_take_no_idle_ancilla_and_meet_their_degree():
    result = proved(netlist("a b c d t", ["tof a b c d t"]), None)
    assert (result.t_count, result.ancillas, result.ands, result.ands_lower_bound) == (10, 2, 3, 3)


def test_many_controls_trade_ancillas_for_t_gates_step_by_step():
    wires = " ".join(names("x", 7))
    counts = [
        proved(netlist(wires, [f"tof {wires}"]), None, ancillas=k).t_count for k in range(1, 5)
    ]
    assert counts == sorted(set(counts), reverse=True)
    assert counts[0] <= 8 * 6 - 9 and counts[-1] == 4 * 6 - 6


@pytest.mark.parametrize(("passes", "derived"), [("auto", [13]), ("auto(lead=0)", [13, 25])])
def test_the_default_does_not_derive_what_layers_have_halved(monkeypatch, passes, derived):
    sizes = []

    def watched(plain, bound, effort):
        sizes.extend([len(plain.ands)] * bool(effort.deriving))
        return candidates(plain, bound, effort)

    monkeypatch.setattr("phage_strategies.ands.measured.candidates", watched)
    assert proved(phage.generate_circuit("gf", 5), passes).t_count == 52
    assert sizes == derived


def test_a_circuit_too_long_for_ands_is_not_given_to_it_beside_layers(monkeypatch):
    monkeypatch.setattr(
        "phage_strategies.ands.measured.candidates", lambda *_: pytest.fail("ands ran")
    )
    assert proved(phage.generate_circuit("gf", 5), "auto(long=10, longest=10)").t_count == 52
