"""A user's identities are safe to add: more are never worse, and an idle one costs little."""

from collections import defaultdict
from itertools import combinations
from random import Random
from types import SimpleNamespace

import pytest

import phage
from phage.identities import load_library
from phage.plugin import Tally
from phage_strategies.route_tables.subsets import Subsets

THREE = """
name: three
wires: a, b, c
left: "each w in a + b + c: gadget(w; pi/8)"
right: ["gadget(a + b + c; pi/8)", "gadget(a*b + b*c + a*c; pi/4)"]
"""
PAIR = """
name: pair
wires: a, b
angles: x
left: ["gadget(a; x)", "gadget(b; x)", "gadget(a + b; -x)"]
right: cphase(a, b; 2*x)
"""
APART = """
name: apart
wires: a, b
angles: x
given: a*b = 0
left: ["gadget(a; x)", "gadget(b; x)"]
right: gadget(a + b; x)
"""
NEST = "name: nest\nwires: S[4]\nidentity: 'each U[k] in S: gadget(U; pi/4)'"
HEADER = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[24];'


def subsets_of(items):
    return [frozenset(c) for size in range(len(items) + 1) for c in combinations(items, size)]


def price(circuit, identities, **options):
    result = phage.optimize(circuit, identities=list(identities), verify=False, **options)
    return result.t_count + 60 * result.rotations


class Game:
    """Identities fire at random, but only as a result of those that have fired before."""

    stopped = False

    def __init__(self, names, seed):
        self.identities, self.seed = SimpleNamespace(optional=frozenset(names)), seed
        self.tallies, self.runs = defaultdict(Tally), 0

    def without(self, names):
        return self.identities.optional - names

    def play(self, given):
        fired = []
        for name in sorted(given):
            fired += [name] * (name < "w" and Random(f"{self.seed} {fired} {name}").random() < 0.7)
            self.tallies[name].hits += name in fired
        self.runs += 1
        return (cost := Random(f"{self.seed} {fired}").random()), cost


@pytest.mark.parametrize("seed", range(20))
def test_every_subset_is_covered_when_four_act(seed):
    game = Game("abcdwxy", seed)
    least = min(game.play(names)[0] for names in subsets_of("abcdwxy"))
    assert Subsets(game, game.play).cheapest(16)[1] == least


@pytest.mark.parametrize("seed", range(20))
def test_many_are_no_worse_than_one_or_none(seed):
    game = Game("abcdefghij", seed)
    _, found = Subsets(game, game.play).cheapest(2)
    assert game.runs <= 2 * 10 + 1
    assert all(found <= game.play(names)[0] for names in ["", *"abcdefghij"])


def test_idle_identities_take_one_run():
    game = Game("wxyz", 0)
    Subsets(game, game.play).cheapest(16)
    assert game.runs == 1


def test_one_identity_does_not_spoil_the_gain_of_another():
    circuit = phage.generate_circuit("qft", 9)
    prices = {some: price(circuit, some) for some in subsets_of([THREE, PAIR])}
    assert all(prices[more] <= prices[some] for more in prices for some in prices if some < more)
    assert prices[frozenset([THREE])] < price(circuit, [PAIR, THREE], passes="auto(subsets=1)")


def test_the_result_without_an_identity_on_t_gadgets_competes():
    circuit = phage.generate_circuit("gf", 3)
    none, once, both = (
        phage.optimize(circuit, "nests(steps=800)", identities=own, passes=passes, verify=False)
        for own, subsets in (([], 16), ([NEST], 1), ([NEST], 16))
        for passes in [f"auto(only=[gadgets], subsets={subsets})"]
    )
    tries = [run.as_dict()["tactics"]["four-wire-nest"]["tries"] for run in (none, once, both)]
    assert tries[2] == tries[0] + tries[1]
    assert both.t_count == min(none.t_count, once.t_count)


def test_an_identity_can_be_left_out_by_name():
    circuit = phage.generate_circuit("qft", 5)
    result = phage.optimize(circuit, identities=[PAIR], passes="auto(without=[pair])", verify=False)
    assert "pair" not in result.as_dict()["tactics"]
    with pytest.raises(phage.InputError, match="did you mean 'pair'"):
        price(circuit, [PAIR], passes="auto(without=[pairs])")


def test_a_replacement_and_a_filler_are_never_left_out():
    library = load_library()
    mine = library["and"].path.read_text(encoding="utf-8").replace("name: and", "name: mine")
    hiding = NEST.replace("name: nest", "name: spider-nest")
    assert load_library(None, [mine, hiding, PAIR]).optional == {"pair"}


def test_a_vain_search_is_cut_short_and_says_so():
    circuit = phage.parse(HEADER + "ccx q[0],q[1],q[2];" + "rz(0.3) q; h q;" * 4)
    short, full = (
        phage.optimize(circuit, identities=[APART], passes=passes, verify=False)
        for passes in ("rewrite", "rewrite(patience=none)")
    )
    tries = [result.as_dict()["tactics"]["apart"]["tries"] for result in (short, full)]
    assert 2 * tries[0] < tries[1]
    assert "was not sought everywhere" in short.notices[0]
    assert not any("everywhere" in notice for notice in full.notices)


def test_sizes_are_made_only_while_the_angles_could_fill_them():
    circuit = phage.parse(HEADER + "".join(f"rz(0.{k}1) q[{k % 24}]; h q;" for k in range(100)))
    family = load_library()["controlled-phase"].path.read_text(encoding="utf-8")
    result = phage.optimize(circuit, identities=[family], passes="rewrite", verify=False)
    assert "too many wires or gadgets" in result.notices[0]
