"""T-counts that must not rise, in each cost model and for each route. Every result is proved.

When a change lowers one, lower its pin too.
"""

import pytest

import phage
from pinned.circuits import (
    CARRY,
    borrowed_ladder,
    carry_adder,
    comparator,
    generated,
    lookup,
    many_controls,
    mixed,
    odd_parities,
    repeated,
    tangle,
)

MIXTURE = ("cx", "cx", "ccx", "t", "h")
CIRCUITS = {
    "adder 4": lambda: generated("adder", 4),
    "adder 16": lambda: generated("adder", 16),
    "adders": lambda: repeated(generated("adder", 4), 6),
    "borrowed 5": lambda: borrowed_ladder(5),
    "carries 5": lambda: carry_adder(5),
    "cczs": lambda: tangle(7, 14, 1, ("ccz",)),
    "comparator 5": lambda: comparator(5),
    "controls 6": lambda: many_controls(6),
    "gf 3": lambda: generated("gf", 3),
    "gf 4": lambda: generated("gf", 4),
    "gf 10": lambda: generated("gf", 10),
    "ising 8": lambda: generated("ising", 8, steps=3),
    "ladder 6": lambda: generated("toffoli", 6),
    "lookup 4": lambda: lookup(4, 0),
    "mixed 3": lambda: mixed(3),
    "mixture": lambda: tangle(6, 50, 2, MIXTURE),
    "parities": lambda: odd_parities(0.3),
    "qft 8": lambda: generated("qft", 8),
    "random 6": lambda: generated("random", 6, gates=200),
    "reversible": lambda: tangle(7, 40, 3),
}
PINS = [
    # Measured ANDs, by the default routes
    ("adder 16", {}, 64),
    ("borrowed 5", {}, 14),
    ("carries 5", {}, 20),
    ("cczs", {}, 16),
    ("comparator 5", {}, 20),
    ("controls 6", {}, 18),
    ("gf 4", {}, 36),
    ("gf 10", {}, 132),
    ("ladder 6", {}, 20),
    ("lookup 4", {}, 20),
    ("mixture", {}, 38),
    ("random 6", {}, 32),
    ("reversible", {}, 60),
    # The routes for long circuits, brought down to this size
    ("adders", {"passes": "auto(long=20, few=0, small=0)"}, 84),
    ("adders", {"passes": "auto(long=20, longest=40)"}, 84),
    ("mixture", {"passes": "auto(small=0, large=0)"}, 38),
    # Each pass alone
    ("adder 4", {"passes": "merge"}, 32),
    ("reversible", {"passes": "ands"}, 60),
    ("mixture", {"passes": "ands"}, 38),
    ("lookup 4", {"passes": "reuse"}, 52),
    ("adders", {"passes": "reuse"}, 84),
    ("carries 5", {"passes": "reuse", "zero": "marked"}, 36),
    ("gf 4", {"passes": "layers, ands"}, 36),
    ("borrowed 5", {"passes": "functions"}, 52),
    # Hadamard gadgets
    ("adder 4", {"passes": "gadgets"}, 25),
    ("gf 3", {"passes": "gadgets"}, 29),
    ("random 6", {"passes": "gadgets", "translation": "moveh"}, 32),
    ("gf 4", {"strategy": "paper", "translation": "moveh"}, 56),
    ("adder 4", {"strategy": "paper", "translation": "moveh"}, 28),
    ("carries 5", {"strategy": "nests"}, 31),
    # Unitary, and under a cap
    ("adder 4", {"ancillas": 0}, 31),
    ("borrowed 5", {"ancillas": 0}, 32),
    ("gf 3", {"ancillas": 0}, 29),
    ("random 6", {"ancillas": 0}, 32),
    ("adder 16", {"ancillas": 5}, 108),
    ("controls 6", {"ancillas": 2}, 36),
    ("adder 4", {"postselect": True}, 16),
    # Wires that start in 0
    ("carries 5", {"zero": "marked"}, 20),
    ("ladder 6", {"zero": "work"}, 18),
    ("ladder 6", {"zero": "work", "ancillas": 0}, 39),
    ("gf 4", {"zero": "c"}, 36),
    # Other objectives. A whole CCZ counts as 7
    ("gf 4", {"objective": "ccz"}, 63),
    ("borrowed 5", {"objective": "ccz"}, 28),
    ("cczs", {"objective": "ccz"}, 28),
    ("adder 16", {"objective": "weighted(two_qubit=0.1, ancillas=0.5)"}, 64),
]
WITH_ROTATIONS = [
    ("ising 8", {}, 1764, 32),
    ("ising 8", {"passes": "phasing"}, 1764, 32),
    ("qft 8", {}, 108, 9),
    ("mixed 3", {}, 28, 4),
    ("parities", {"passes": "rewrite", "identities": [CARRY]}, 14, 2),
    ("parities", {"identities": [CARRY]}, 4, 2),
]
APPROXIMATED = [
    ("ising 8", {}, 3102),
    ("qft 8", {}, 439),
    ("mixed 3", {}, 162),
    ("parities", {"ancillas": 0}, 124),
]


def named(value):
    if isinstance(value, dict):
        return " ".join(k if k == "identities" else f"{k}={v}" for k, v in value.items()) or "auto"
    return None


def proved(name, options):
    result = phage.optimize(CIRCUITS[name](), verify=True, **options)
    assert result.verified == "proved"
    assert result.ancillas <= options.get("ancillas", result.ancillas)
    return result


@pytest.mark.parametrize(("name", "options", "t_count"), PINS, ids=named)
def test_clifford_and_t(name, options, t_count):
    result = proved(name, options)
    assert result.rotations == 0 and result.t_count <= t_count


@pytest.mark.parametrize(("name", "options", "t_count", "rotations"), WITH_ROTATIONS, ids=named)
def test_exact_rotations(name, options, t_count, rotations):
    """A rotation is worth 60 T gates, as in the default objective."""
    result = proved(name, options)
    assert result.t_count + 60 * result.rotations <= t_count + 60 * rotations


@pytest.mark.parametrize(("name", "options", "t_count"), APPROXIMATED, ids=named)
def test_approximated_rotations(name, options, t_count):
    pytest.importorskip("qiskit")
    result = proved(name, options | {"epsilon": 1e-3})
    assert result.rotations == 0 and result.error_bound <= 1e-3 and result.t_count <= t_count
