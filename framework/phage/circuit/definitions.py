"""What each gate of the table is made of. Every definition is exact, global phase included."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from phage.circuit.angle import Angle

_PI = Angle.pi()


class Step(NamedTuple):
    """One gate of a definition. Its wires are positions among the defined gate's operands."""

    gate: str
    wires: tuple[int, ...]
    angles: tuple[Angle, ...] = ()


def fixed(*steps: tuple[str, *tuple[int, ...]]) -> Callable[[], Sequence[Step]]:
    """The definition of a gate without angles."""
    made = tuple(Step(step[0], step[1:]) for step in steps)
    return lambda: made


def _turn(gate: str, angle: Angle, *wires: int) -> Step:
    return Step(gate, wires, (angle,))


def _in_x_basis(step: Step, *wires: int) -> list[Step]:
    hadamards = [Step("h", (wire,)) for wire in wires]
    return [*hadamards, step, *hadamards]


def _in_y_basis(step: Step, wire: int) -> list[Step]:
    return [Step("sdg", (wire,)), *_in_x_basis(step, wire), Step("s", (wire,))]


swap = fixed(("cx", 0, 1), ("cx", 1, 0), ("cx", 0, 1))
ccx = fixed(("h", 2), ("ccz", 0, 1, 2), ("h", 2))
# fmt: off
ccz = fixed(
    ("t", 0), ("t", 1), ("t", 2), ("cx", 1, 2), ("tdg", 2), ("cx", 0, 2), ("t", 2),
    ("cx", 1, 2), ("tdg", 2), ("cx", 0, 2), ("cx", 0, 1), ("tdg", 1), ("cx", 0, 1),
)
ch = fixed(("s", 1), ("h", 1), ("t", 1), ("cx", 0, 1), ("tdg", 1), ("h", 1), ("sdg", 1))
rccx = fixed(
    ("h", 2), ("t", 2), ("cx", 1, 2), ("tdg", 2), ("cx", 0, 2),
    ("t", 2), ("cx", 1, 2), ("tdg", 2), ("h", 2),
)
rc3x = fixed(
    ("h", 3), ("t", 3), ("cx", 2, 3), ("tdg", 3), ("h", 3),
    ("cx", 0, 3), ("t", 3), ("cx", 1, 3), ("tdg", 3),
    ("cx", 0, 3), ("t", 3), ("cx", 1, 3), ("tdg", 3),
    ("h", 3), ("t", 3), ("cx", 2, 3), ("tdg", 3), ("h", 3),
)
# fmt: on


def y() -> list[Step]:
    return [Step("z", (0,)), Step("x", (0,)), _turn("gphase", _PI / 2)]


def rz(theta: Angle) -> list[Step]:
    return [_turn("p", theta, 0), _turn("gphase", -theta / 2)]


def rx(theta: Angle) -> list[Step]:
    return _in_x_basis(_turn("rz", theta, 0), 0)


def ry(theta: Angle) -> list[Step]:
    return _in_y_basis(_turn("rz", theta, 0), 0)


def u(theta: Angle, phi: Angle, lam: Angle) -> list[Step]:
    """P(φ)·RY(θ)·P(λ). Where θ is a multiple of π, only the sum or difference of φ and λ counts."""
    if theta.eighths == 0:
        return [_turn("p", (phi + lam).snapped(), 0), _turn("gphase", theta / 2)]
    if theta.eighths == 4:
        phase = phi + (theta - _PI) / 2
        return [_turn("p", (lam + _PI - phi).snapped(), 0), Step("x", (0,)), _turn("gphase", phase)]
    if theta == _PI / 2:
        return u2(phi, lam)
    return [_turn("p", lam, 0), _turn("ry", theta, 0), _turn("p", phi, 0)]


def u2(phi: Angle, lam: Angle) -> list[Step]:
    return [_turn("p", lam + _PI, 0), Step("h", (0,)), _turn("p", phi, 0)]


def crz(theta: Angle) -> list[Step]:
    cx = Step("cx", (0, 1))
    return [_turn("p", theta / 2, 1), cx, _turn("p", -theta / 2, 1), cx]


def cp(theta: Angle) -> list[Step]:
    if theta.eighths in (0, 4):
        return [Step("cz", (0, 1))] if theta.eighths else []
    return [_turn("p", theta / 2, 0), *crz(theta)]


def crx(theta: Angle) -> list[Step]:
    return _in_x_basis(_turn("crz", theta, 0, 1), 1)


def cry(theta: Angle) -> list[Step]:
    return _in_y_basis(_turn("crz", theta, 0, 1), 1)


def csx() -> list[Step]:
    return _in_x_basis(_turn("cp", _PI / 2, 0, 1), 1)


def csxdg() -> list[Step]:
    return _in_x_basis(_turn("cp", -_PI / 2, 0, 1), 1)


def c3sqrtx() -> list[Step]:
    return _in_x_basis(_turn("mcp", _PI / 2, 0, 1, 2, 3), 3)


def cu3(theta: Angle, phi: Angle, lam: Angle) -> list[Step]:
    return cu(theta, phi, lam, Angle())


def cu(theta: Angle, phi: Angle, lam: Angle, gamma: Angle) -> list[Step]:
    """Controlled e^{iγ}·U, as A·X·B·X·C on the target with ABC = 1 and a phase on the control."""
    cx, zero, mean = Step("cx", (0, 1)), Angle(), ((phi + lam) / 2).snapped()
    return [
        _turn("p", (gamma + mean).snapped(), 0),
        _turn("p", ((lam - phi) / 2).snapped(), 1),
        cx,
        Step("u", (1,), (-theta / 2, zero, -mean)),
        cx,
        Step("u", (1,), (theta / 2, phi, zero)),
    ]


def rzz(theta: Angle) -> list[Step]:
    return [Step("cx", (0, 1)), _turn("rz", theta, 1), Step("cx", (0, 1))]


def rxx(theta: Angle) -> list[Step]:
    return _in_x_basis(_turn("rzz", theta, 0, 1), 0, 1)
