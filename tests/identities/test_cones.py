import random
from itertools import product

import pytest
from sympy import And, Eq, Mod, Ne, Not, Or, lambdify, symbols

from phage.identities.limits import Allowance
from phage.identities.proving.cones import allowed_cones

VARIABLES = symbols("n m k")
BOX = 7


def random_comparison(rng):
    form = sum(rng.randint(-3, 3) * variable for variable in VARIABLES) + rng.randint(-6, 6)
    return rng.choice([form >= 0, form < 0, Eq(form, 0), Ne(form, 0), Eq(Mod(form, 2), 1)])


def points_in_box(cone, corner=None, axis=0):
    corner = corner or cone.corner
    if max(corner) >= BOX:
        return
    if axis == len(cone.steps):
        yield corner
        return
    vector, times = cone.steps[axis]
    for taken in range(min(times or BOX, BOX)):
        moved = tuple(c + taken * v for c, v in zip(corner, vector, strict=True))
        yield from points_in_box(cone, moved, axis + 1)


@pytest.mark.parametrize("seed", range(25))
def test_cones_hold_each_allowed_point_once(seed):
    rng = random.Random(seed)
    first, second = random_comparison(rng), random_comparison(rng)
    condition = rng.choice([first, And(first, second), Or(first, second), Not(And(first, second))])
    cones = allowed_cones(condition, VARIABLES, Allowance.for_proof())
    holds = lambdify(VARIABLES, condition, "math")
    expected = [point for point in product(range(BOX), repeat=3) if holds(*point)]
    assert sorted(point for cone in cones for point in points_in_box(cone)) == expected


def test_large_bounds_take_few_cones():
    n = VARIABLES[0]
    (cone,) = allowed_cones(And(n >= 10**9, n <= 10**12), [n], Allowance.for_proof())
    assert cone.corner == (10**9,)
    assert cone.steps == (((1,), 10**12 - 10**9 + 1),)
