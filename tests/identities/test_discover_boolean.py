"""Discovering Boolean identities, and the netlist of the tutorial."""

import random
from pathlib import Path

import pytest

import phage
from networks import function, random_network
from phage.discovery.classes import class_identities
from phage.discovery.exact import network_with
from phage.discovery.networks import boolean_text
from phage.identities import parse_identity
from phage.support.gf2 import combine
from phage.views import xag

ROOT = Path(__file__).parents[2]
DOT = ROOT / "examples" / "netlists" / "dot.aig"


def test_the_command_in_the_librarys_file_makes_that_file():
    text = (ROOT / "identities" / "logic" / "classes.yaml").read_text(encoding="utf-8")
    assert "discover --classes 5 --seed 0" in text
    assert "---\n".join(class_identities(5, 0).values()) == text


@pytest.mark.parametrize("seed", range(4))
def test_networks_are_written_as_they_are(seed):
    network = random_network(seed)
    sides = parse_identity(boolean_text("written", "a: b", "", None, network)).at()
    assert function(sides.left) == function(sides.right) == function(network)


def test_sat_finds_the_fewest_ands():
    """Two bits by two take three ANDs over GF(2), and no fewer."""
    builder = xag.Builder(4)
    a, b, c, d = builder.inputs
    middle = builder.xor(builder.and_(a, d), builder.and_(b, c))
    product = builder.build([builder.and_(a, c) ^ 1, middle, builder.or_(b, d)])
    found = network_with(product, 3, 100_000)
    assert found.ands == 3 and function(found) == function(product)
    assert network_with(product, 2, 100_000) is None


def test_the_example_is_a_dot_product():
    circuit, rng = phage.load(DOT), random.Random(0)
    network = xag.Oracle.of(circuit, range(64, circuit.wires)).network
    for _ in range(20):
        inputs, total = rng.getrandbits(64), 0
        for place in range(0, 32, 4):
            multiples = [inputs >> place & 15]
            for _ in range(3):
                multiples.append(multiples[-1] << 1 ^ 0b10011 * (multiples[-1] >> 3))
            total ^= combine(inputs >> 32 + place & 15, multiples)
        values = xag.evaluated(network, [inputs >> wire & 1 for wire in range(64)], 1)
        assert sum(values[x] << place for place, x in enumerate(network.outputs)) == total


def test_a_discovered_identity_beats_the_default(cli, tmp_path):
    assert "block-8" in cli("identities", "discover", DOT, "--most", 1, "-o", tmp_path).out
    circuit = phage.load(DOT)
    with_it = phage.optimize(circuit, identities=[tmp_path])
    assert with_it.t_count == 4 * 72 < phage.optimize(circuit).t_count


def test_what_cannot_be_surveyed_is_refused(cli):
    fourier = ROOT / "examples" / "circuits" / "fourier.qasm"
    assert "finds no network of ANDs" in cli("identities", "discover", fourier, "--logic").err
    assert "either circuit files, or --classes" in cli("identities", "discover").err
    assert "only one of" in cli("identities", "discover", DOT, "--logic", "--scheme").err


def test_the_starter_is_true(cli):
    assert parse_identity(cli("identities", "new", "--boolean").out).at().right.ands == 2


def test_an_identity_that_cannot_act_changes_nothing_and_is_reported():
    three = "name: three\nwires: A[7]\nleft: y = holds(count(A) == 3)\nright: |\n" + "".join(
        f"  {line}\n"
        for line in (
            "y = 0",
            "each a, b, c in A: y = y + a*b*c",
            "y = y + A[0]*A[1]*A[2]*A[3]*A[4]*A[5]*A[6]",
        )
    )
    circuit = phage.load(DOT)
    plain, more = (phage.optimize(circuit, passes="logic", identities=own) for own in ([], [three]))
    assert list(more.circuit) == list(plain.circuit)
    assert "the identity 'three' was tried, and found no place where it gains" in more.notices
