import random

import pytest
from sympy import ZZ
from sympy.polys.galoistools import gf_irreducible_p

from phage.circuit import stats
from phage.errors import InputError
from phage.formats import dumps, load
from phage.generate import generate
from phage.generate.moduli import checked_modulus, is_irreducible


def run(circuit, **values):
    """The registers' values afterwards."""
    places, start = {}, 0
    for name, size in circuit.layout.qubit_registers:
        places[name], start = (start, size), start + size
    state = sum(value << places[name][0] for name, value in values.items())
    for _, (*controls, target), *_ in circuit:
        state ^= all(state >> wire & 1 for wire in controls) << target
    return {name: state >> start & (1 << size) - 1 for name, (start, size) in places.items()}


def field_product(a, b, exponents):
    modulus, product = sum(1 << e for e in exponents), 0
    for k in reversed(range(exponents[0])):
        product = product << 1 ^ a * (b >> k & 1)
        product ^= modulus * (product >> exponents[0])
    return product


@pytest.mark.parametrize(
    ("size", "modulus"),
    [(1, None), (2, None), (4, "x^4+x^3+x^2+x+1"), (8, "0x11b"), (7, "7,6,0"), (33, None)],
)
def test_multipliers_multiply(size, modulus):
    circuit, rng = generate("gf", size, modulus=modulus), random.Random(size)
    assert stats(circuit).cczs == size * size
    for _ in range(20):
        a, b = rng.getrandbits(size), rng.getrandbits(size)
        product = field_product(a, b, checked_modulus(size, modulus))
        assert run(circuit, a=a, b=b) == {"a": a, "b": b, "c": product}


@pytest.mark.parametrize(("size", "modulus"), [(4, "x^4+x+1"), (8, "x^8+x^4+x^3+x^2+1")])
def test_multipliers_are_laid_out_like_the_papers(shared, size, modulus):
    def skeleton(circuit):
        return [(o.gate, sorted(o.wires)) for o in circuit if o.gate != "h"]

    published = load(shared / "benchmarks" / "paper" / f"gf2_{size}_mult.qc")
    assert skeleton(generate("gf", size, modulus=modulus)) == skeleton(published)


def test_irreducibility_agrees_with_sympy():
    for number in range(2, 600):
        exponents = [k for k in reversed(range(10)) if number >> k & 1]
        assert is_irreducible(exponents) == gf_irreducible_p(list(map(int, f"{number:b}")), 2, ZZ)


def test_moduli():
    assert checked_modulus(8, None) == [8, 4, 3, 1, 0]
    assert checked_modulus(256, None) == [256, 10, 5, 2, 0]
    assert checked_modulus(512, "x^512 + x^8 + x^5 + x^2 + 1") == [512, 8, 5, 2, 0]
    assert checked_modulus(4, 19) == checked_modulus(4, [0, 1, 4]) == [4, 1, 0]


@pytest.mark.parametrize("size", [1, 3, 70])
def test_adders_add(size):
    circuit, rng = generate("adder", size), random.Random(size)
    for _ in range(20):
        a, b, cin = rng.getrandbits(size), rng.getrandbits(size), rng.getrandbits(1)
        cout, total = divmod(a + b + cin, 1 << size)
        assert run(circuit, a=a, b=b, cin=cin) == {"cin": cin, "a": a, "b": total, "cout": cout}


@pytest.mark.parametrize("size", [2, 3, 5])
def test_ladders_flip_when_all_controls_are_set(size):
    circuit = generate("toffoli", size)
    assert len(circuit) == 2 * size - 3
    for control in range(1 << size):
        after = run(circuit, control=control)
        assert (after["control"], after.get("work", 0)) == (control, 0)
        assert after["target"] == (control == (1 << size) - 1)


def test_random_circuits_follow_their_seed():
    first, again, other = (generate("random", 5, gates=300, seed=seed) for seed in (1, 1, 2))
    assert dumps(first) == dumps(again) != dumps(other)
    assert {o.gate for o in first} == {"h", "s", "sdg", "t", "tdg", "cx"}
    assert all(len(set(o.wires)) == len(o.wires) for o in first)
    assert len(generate("random", 1)) == 20


@pytest.mark.parametrize(
    ("family", "size", "options", "cause"),
    [
        ("gf", 4, {"modulus": "x^4+x^2+1"}, "reducible"),
        ("gf", 5, {"modulus": "x^4+x+1"}, "degree 4"),
        ("gf", 4, {"modulus": "x^4+y"}, "cannot read"),
        ("gf", 4, {"modulus": "4,1,1,0"}, "distinct"),
        ("gf", 10**5, {}, "too many gates"),
        ("adder", 0, {}, "at least 1"),
        ("adder", 4, {"seed": 1}, "no option 'seed'"),
        ("addr", 4, {}, "did you mean 'adder'"),
        ("toffoli", 1, {}, "at least 2"),
        ("random", 2, {"gates": -1}, "negative"),
    ],
)
def test_bad_requests(family, size, options, cause):
    with pytest.raises(InputError, match=cause):
        generate(family, size, **options)
