import pytest

from phage.errors import InputError
from phage.formats import parse

REGISTERS = parse("qreg a[2]; qreg work[3]; creg c[1];").layout
NAMED = parse(".v x carry 7\n.i x\nBEGIN\nEND").layout.extended(2)


@pytest.mark.parametrize(
    ("layout", "text", "wires"),
    [
        (REGISTERS, "all", (0, 1, 2, 3, 4)),
        (REGISTERS, "work", (2, 3, 4)),
        (REGISTERS, " work[1], a,a[0],", (0, 1, 3)),
        (REGISTERS, "work[1-2],a[0 - 0]", (0, 3, 4)),
        (REGISTERS, [4, "a"], (0, 1, 4)),
        (NAMED, "marked", (1, 2)),
        (NAMED, "7,x,anc[1]", (0, 2, 4)),
    ],
)
def test_wires_by_name(layout, text, wires):
    assert layout.wires_named(text) == wires
    assert layout.wires_named([layout.name_of(wire) for wire in wires]) == wires


@pytest.mark.parametrize(
    ("layout", "text", "cause"),
    [
        (REGISTERS, "marked", "marks no wire"),
        (REGISTERS, "wrok", "did you mean 'work'"),
        (REGISTERS, "a[2]", "'a' has 2 wires"),
        (REGISTERS, "work[1-3]", "'work' has 3 wires"),
        (REGISTERS, "work[1:]", r"as in work\[0-2\], which includes both ends"),
        (REGISTERS, "3", r"wire 3 is 'work\[1\]'"),
        (REGISTERS, "c", "classical bits"),
        (REGISTERS, " ", "no wire is named"),
        (REGISTERS, [5], "no wire 5"),
        (REGISTERS, [1.5], "not by 1.5"),
        (NAMED, "q", "unknown wire or register 'q'"),
    ],
)
def test_mistakes(layout, text, cause):
    with pytest.raises(InputError, match=cause):
        layout.wires_named(text)
