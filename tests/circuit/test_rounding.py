import re

import pytest

from phage.circuit import Angle, stats
from phage.circuit.notices import notices
from phage.errors import InputError
from phage.formats import parse


def turned(angle, tolerance=None):
    return parse(f"qreg q[1]; rz({angle}) q;", angle_tolerance=tolerance)


@pytest.mark.parametrize(
    "angle",
    [
        "0.7853981634",
        "0.78539816",
        "-0.7854",
        "0.785",
        "2.3561945",
        "0.7853981852531433",
        "pi*0.25000001",
    ],
)
def test_the_tolerance_that_the_notice_names_makes_a_t_gate(angle):
    (notice,) = notices(turned(angle))
    assert stats(turned(angle)).t_count == 0
    mended = turned(angle, float(re.search(r"--angle-tolerance (\S+)", notice)[1]))
    assert (stats(mended).t_count, stats(mended).rotations) == (1, 0)
    assert notices(mended) == list(mended.layout.comments) != []


@pytest.mark.parametrize("angle", ["0.3", "0.8", "0.7851234567", "1e-9", "pi/3", "pi/4+pi/2^40"])
def test_other_angles_get_no_notice(angle):
    assert notices(turned(angle)) == []


def test_a_finer_grid_is_used_only_where_it_is_far_wider_than_the_tolerance():
    assert turned("0.3926991", 1e-6)[0].angles == (Angle.pi(1, 8),)
    assert turned("0.3", 1e-3) == turned("0.3")
    assert turned("pi/2^30", 1e-3) == turned("pi/2^30")


def test_an_opaque_gates_numbers_are_left_alone():
    circuit = parse("opaque f(a) b; qreg q[1]; f(0.7854) q; p(0.7854) q;", angle_tolerance=1e-4)
    assert [operation.angles for operation in circuit] == [(Angle.of(0.7854),), (Angle.pi(1, 4),)]


@pytest.mark.parametrize("tolerance", [-1, 0.5, float("nan"), "1e-3", True])
def test_bad_tolerances(tolerance):
    with pytest.raises(InputError, match="tolerance must be from 0 to"):
        turned("1", tolerance)
