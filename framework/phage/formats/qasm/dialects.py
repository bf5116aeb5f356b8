"""The names of gates in OpenQASM, as the standard libraries and the exporting tools use them.

A row gives a name and its meaning: a gate of the gate table, or OpenQASM 2 statements. Each meaning
has the tool's own matrix, global phase included. A file's own definition wins over all of them.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple


class Dialect(NamedTuple):
    tool: str
    rows: Mapping[str, str]
    version: int | None = None
    """The only version of OpenQASM in which these names are read."""
    libraries: tuple[str, ...] = ()
    """The includes that bring these names. They are built in, unless they lie beside the input."""

    def meaning(self, name: str) -> tuple[str, str] | None:
        """The row for a name, which is the first word of its signature."""
        rows = self.rows.items()
        return next((row for row in rows if row[0].split("(")[0].split()[0] == name), None)


def _waits(stem: str) -> dict[str, str]:
    operands = {size: ",".join(f"a{k}" for k in range(size)) for size in range(2, 21)}
    return {f"{stem}{size} {wires}": f"barrier {wires};" for size, wires in operands.items()}


_SAME = """h x y z s sdg t tdg id sx sxdg p rx ry rz u u2 gphase cx cy cz ch csx cp crx cry crz cu3
cu rxx rzz swap iswap ccx ccz cswap rccx rc3x c3sqrtx"""
_ZERO_ZERO = "x a; x b; cp(t) a,b; x a; x b;"
_ROTATION = "u(t, f - pi/2, pi/2 - f) a;"
_YY = "sdg a; sdg b; rxx(t) a,b; s a; s b;"

STANDARD_LIBRARIES = ("qelib1.inc", "stdgates.inc")
STANDARD_NAMES = {name: name for name in _SAME.split()} | {
    "u3": "u",
    "u1": "p",
    "phase": "p",
    "cu1": "cp",
    "cphase": "cp",
    "cnot": "cx",
}
"""These are read in any letter case."""

ANY_CONTROLS = {"mcx": "x", "mcx_gray": "x", "mcz": "z", "mcp": "p", "mcphase": "p", "mcu1": "p"}
"""All operands but the last are controls. Each leading `c` of a known name is a control too."""

DIALECTS = (
    Dialect(
        "Qiskit and MQT",
        {
            "c3sx": "c3sqrtx",
            "rcccx": "rc3x",
            "r(t, f) a": _ROTATION,
            "ryy(t) a,b": _YY,
            "rzx(t) a,b": "h b; rzz(t) a,b; h b;",
            "ecr a,b": "rzx(pi/2) a,b; x a;",
            "dcx a,b": "cx a,b; cx b,a;",
            "iswapdg a,b": "sdg a; sdg b; cz a,b; swap a,b;",
            "xx_plus_yy(t, f) a,b": "rz(f) a; rxx(t/2) a,b; ryy(t/2) a,b; rz(-f) a;",
            "xx_minus_yy(t, f) a,b": "rz(-f) b; rxx(t/2) a,b; ryy(-t/2) a,b; rz(f) b;",
        },
    ),
    Dialect(
        "Braket",
        {
            "i": "id",
            "si": "sdg",
            "ti": "tdg",
            "v": "sx",
            "vi": "sxdg",
            "cv": "csx",
            "ccnot": "ccx",
            "phaseshift": "p",
            "cphaseshift": "cp",
            "xx": "rxx",
            "zz": "rzz",
            "yy(t) a,b": _YY,
            "xy(t) a,b": "rxx(-t/2) a,b; ryy(-t/2) a,b;",
            "cphaseshift00(t) a,b": _ZERO_ZERO,
            "cphaseshift01(t) a,b": "x a; cp(t) a,b; x a;",
            "cphaseshift10(t) a,b": "x b; cp(t) a,b; x b;",
            "pswap(t) a,b": "cx a,b; p(t) b; cx b,a; cx a,b;",
            "prx(t, f) a": _ROTATION,
            "gpi(f) a": "u(pi, f, pi - f) a;",
            "gpi2(f) a": "r(pi/2, f) a;",
            "ms(f, g, t) a,b": "rz(-f) a; rz(-g) b; rxx(t) a,b; rz(f) a; rz(g) b;",
        },
        version=3,
    ),
    Dialect(
        "pytket",
        {
            "U1q(t, f) a": _ROTATION,
            "ZZ a,b": "rzz(pi/2) a,b;",
            "Rxxyyzz(f, g, t) a,b": "rxx(f) a,b; ryy(g) a,b; rzz(t) a,b;",
            "sleep(t) a": "barrier a;",
            **_waits("order"),
            **_waits("group"),
        },
        libraries=("hqslib1.inc", "hqslib1_dev.inc"),
    ),
)
