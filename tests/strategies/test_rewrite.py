"""The pass `rewrite`, against dense simulation."""

import random
from fractions import Fraction

import pytest

import phage
from dense import random_circuit, same_operator
from phage.circuit import Angle, CircuitBuilder, Counts, Layout, Operation
from phage.identities import parse_identity
from phage.plugin import gf2, logic

EIGHTHS = "name: eighths\nwires: S[5]\nidentity: 'each U[k] in S: gadget(U; pi/8)'"
CARRY = """
name: carry
wires: a, b, c
angles: x
left: "each w in a + b + c: gadget(w; x)"
right: ["gadget(a + b + c; x)", "gadget(a*b + b*c + a*c; 2*x)"]
"""
HELD = "name: held\nwires: a, b, t\ngiven: t = a*b\nleft: cs(a, b)\nright: gadget(t; pi/2)"
APART = """
name: apart
wires: a, b
angles: x
given: a*b = 0
left: ["gadget(a; x)", "gadget(b; x)"]
right: gadget(a + b; x)
"""
TWO_PRODUCTS = """
name: two-products
wires: a, b, c
angles: x
left: ["gadget(a*b; x)", "gadget(a*(b + 1)*c; x)"]
right: gadget(a*b + a*(b + 1)*c; x)
"""
SPLIT = """
name: split
wires: a, b
angles: x
left: ["gadget(a*b; x)", "gadget(a*(b + 1); x)"]
right: gadget(a; x)
"""
THETA = Angle(radians=Fraction(3, 10))


def circuit_of(wires, operations):
    builder = CircuitBuilder()
    for operation in operations:
        builder.append(*operation)
    return builder.build(Layout.plain(wires, 1))


def gadgets(masks, angle):
    tape = logic.Tape(Layout.plain(9))
    for mask in masks:
        tape.gadget(set(gf2.ones(mask)), angle)
    return list(tape.build())


def gates(text):
    return [
        Operation(name, tuple(map(int, wires))) for name, *wires in map(str.split, text.split(";"))
    ]


def rewritten(circuit, *identities, **options):
    result = phage.optimize(circuit, identities=identities, **{"passes": "rewrite"} | options)
    assert result.verified in ("proved", "numerical")
    return result


@pytest.mark.parametrize("seed", range(4))
def test_the_eighths_come_to_nothing_in_any_basis(seed):
    rng = random.Random(seed)
    basis = list(random_circuit(seed, 6, 20, ["cx", "cx", "x"]))
    inner = gadgets(rng.sample(range(1, 32), 31), Angle.pi(rng.choice([1, -1, 3]), 8))
    circuit = circuit_of(6, [*gates("h 0;h 3"), *basis, *inner, *gadgets([33], THETA)])
    result = rewritten(circuit, EIGHTHS)
    assert (result.rotations, result.t_count) == (1, 0)
    assert result.as_dict()["credit"]["eighths"]["hits"] == 1
    assert same_operator(circuit, result.circuit)


@pytest.mark.parametrize(("present", "left"), [(30, 1), (20, 11), (15, 15)])
def test_over_half_is_enough(present, left):
    masks = random.Random(0).sample(range(1, 32), present)
    assert rewritten(circuit_of(5, gadgets(masks, Angle.pi(1, 8))), EIGHTHS).rotations == left


def test_a_product_is_computed_when_that_pays():
    turned = [*gates("h 1"), *gadgets([1, 2], THETA), *gadgets([4], -THETA)]
    circuit = circuit_of(3, turned)
    result = rewritten(circuit, CARRY)
    assert (result.rotations, result.ancillas, result.t_count) == (2, 1, 14)
    assert same_operator(circuit, result.circuit)
    assert rewritten(circuit, CARRY, ancillas=0).rotations == 3
    assert not rewritten(circuit_of(3, gadgets([1, 2, 4], Angle.pi(1, 4))), CARRY).changed


def test_given_holds_only_on_a_wire_that_was_zero():
    circuit = circuit_of(
        3, [*gates("x 0;ccx 0 1 2;x 0"), Operation("cp", (0, 1), (Angle.pi(1, 2),))]
    )
    assert rewritten(circuit, HELD, zero=[2]).t_count == 7
    assert rewritten(circuit, HELD).t_count == 10


def test_a_given_that_defines_no_wire_is_checked():
    both = gadgets([4, 8], THETA)
    exclusive = circuit_of(4, [*gates("ccx 0 1 2;x 1;ccx 0 1 3"), *both])
    assert rewritten(exclusive, APART, zero=[2, 3]).rotations == 1
    assert rewritten(exclusive, APART, zero=[2]).rotations == 2


def test_products_that_wires_hold_are_matched():
    turn = gadgets([4], THETA)
    first, second = gates("ccx 0 1 2"), gates("x 1;ccx 0 1 2;x 1")
    circuit = circuit_of(3, [*first, *turn, *first, *second, *turn, *second])
    assert rewritten(circuit, SPLIT, zero=[2]).rotations == 1


def test_the_librarys_identities_act_by_name_at_sizes_that_are_not_listed():
    signs = {mask: THETA * (-1) ** mask.bit_count() for mask in range(1, 16)}
    circuit = circuit_of(
        4, [gate for mask, angle in signs.items() for gate in gadgets([mask], angle)]
    )
    result = rewritten(circuit, passes="rewrite(controlled-phase)")
    assert (result.rotations, result.ancillas) == (1, 3)
    assert same_operator(circuit, result.circuit)


def test_random_circuits_keep_their_meaning():
    identities = [parse_identity(text) for text in (CARRY, HELD, APART, TWO_PRODUCTS, SPLIT)]
    kinds = ["p"] * 6 + ["cx"] * 4 + ["h", "x", "y", "t", "swap", "ccx", "ccx", "ccz", "cz"]
    changed = 0
    for seed in range(9):
        others = [[], ["reset"], ["if", "barrier"]][seed % 3]
        circuit = random_circuit(seed, 4, 40, kinds + others)
        unitary = "reset" not in others
        result = phage.optimize(
            circuit, identities=identities, passes="rewrite", verify=not unitary
        )
        assert not unitary or same_operator(circuit, result.circuit), seed
        assert result.rotations <= Counts.of(circuit).rotations
        changed += result.changed
    assert changed >= 5


def test_a_left_side_is_found_where_a_free_wire_makes_an_and_trivial():
    halves = """
name: halves
wires: a, b, c
angles: x
left: ["gadget(a; x)", "gadget(b; x)", "gadget(a + b; -x)"]
right: ["gadget(a*b*c; 2*x)", "gadget(a*b*(c + 1); 2*x)"]
"""
    circuit = circuit_of(2, [*gadgets([1, 2], THETA), *gadgets([3], -THETA)])
    result = rewritten(circuit, halves)
    assert result.rotations == 1
    assert same_operator(circuit, result.circuit)
