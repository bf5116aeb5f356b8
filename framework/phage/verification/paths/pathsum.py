"""A state as an exact sum over paths, and the rewrites that shorten it."""

from __future__ import annotations

import math
from copy import copy
from fractions import Fraction
from random import Random

from phage.circuit import Angle
from phage.verification.algebra.linear import CONSTANT, dependencies, echelon, highest, ones
from phage.verification.algebra.quadratic import Quadratic
from phage.verification.deadline import Deadline
from phage.verification.paths.gadgets import PhaseTerms

ROUNDING = 1e-12
"""What is left of a decimal angle is dropped, and added to the error, if it is this small."""
_GROUPED_FROM = 64
"""So many directions to strip repay a sort of the gadgets."""
_TURN = Fraction("6.28318530717958647692528676655900576839433879875021")


def radians(angle: Angle) -> float:
    """The angle modulo 2π, with its whole turns taken off before it is rounded."""
    return float(Angle(angle.pis % 2, angle.radians % _TURN))


def principal(angle: Angle) -> Angle:
    """With its multiple of π in (−π, π]."""
    return Angle(1 - (1 - angle.pis) % 2, angle.radians)


def rounded(angle: Angle) -> tuple[Angle, float]:
    """The multiple of π/4 that a decimal angle is within `ROUNDING` of, if any, and the error."""
    if not angle.radians:
        return angle, 0.0
    nearest = Angle.pi(round(radians(angle) * 4 / math.pi), 4)
    distance = abs(radians(angle) - float(nearest))
    return (angle, 0.0) if distance > ROUNDING else (nearest, distance + 4e-15)


class PathSum:
    """√2^scale · Σ_u e^{iφ(u)} |wires(u)⟩, over all values u of the variables.

    The phase φ is the sum of `clifford`, `gadgets`, `rotations` and the constant `angle`. A
    variable is named by the integer with its one bit set. It is internal if no wire holds it.
    """

    def __init__(self, wires: list[int], variables: int, deadline: Deadline) -> None:
        self.wires, self.variables, self.deadline = wires, variables, deadline
        self.clifford, self.gadgets = Quadratic(), PhaseTerms()
        self.rotations: dict[int, Angle] = {}
        """Angles that are no multiple of π/4, by parity."""
        self.angle, self.scale, self.is_zero, self.error = Angle(), 0, False, 0.0
        self.fresh = 0
        """The variables made since the last `reduce`."""
        self.internal = 0
        """As of the last `reduce`."""

    def copy(self) -> PathSum:
        twin = copy(self)
        twin.wires, twin.rotations = self.wires.copy(), self.rotations.copy()
        twin.clifford, twin.gadgets = self.clifford.copy(), self.gadgets.copy()
        return twin

    @property
    def phase(self) -> Angle:
        """The constant term."""
        return principal(self.angle + Angle.pi(self.clifford.eighths, 4))

    @property
    def is_clifford(self) -> bool:
        return not len(self.gadgets) and not self.rotations

    @property
    def is_due(self) -> bool:
        """Whether enough has been added for a `reduce` to be worth its cost."""
        return self.fresh.bit_count() >= 64 + len(self.gadgets) // 64

    def new_variable(self) -> int:
        taken = self.variables | CONSTANT
        variable = ~taken & taken + 1
        self.variables |= variable
        self.fresh |= variable
        return variable

    def add_eighths(self, parity: int, eighths: int) -> None:
        """Multiply by e^{iπ·eighths/4} where the parity is 1."""
        if parity & CONSTANT:
            self.clifford.eighths += eighths
            parity, eighths = parity ^ CONSTANT, -eighths
        if not eighths & 1:
            self.clifford.add_s(parity, eighths >> 1)
        elif parity:
            self.gadgets.add(parity, eighths)

    def add_angle(self, parity: int, angle: Angle) -> None:
        if parity & CONSTANT:
            self.angle += angle
            parity, angle = parity ^ CONSTANT, -angle
        if not parity:
            return
        if parity in self.rotations:
            angle, error = rounded(angle + self.rotations.pop(parity))
            self.error += error
        if (eighths := angle.eighths) is None:
            self.rotations[parity] = angle
        else:
            self.add_eighths(parity, eighths)

    def restrict(self, parity: int, variable: int = 0) -> None:
        """Keep the paths on which the parity is 0, by solving for one of its variables."""
        if parity <= CONSTANT:
            self.is_zero |= parity == CONSTANT
            return
        variable = variable or highest(parity)
        if not variable & self.internal:
            self.wires[:] = [wire ^ parity if wire & variable else wire for wire in self.wires]
        self._shear(variable, parity)
        self.gadgets.support &= ~variable
        self._forget(variable)

    def derivative(self, direction: int) -> Quadratic | None:
        """The factor that a step along the direction brings, unless it moves a rotation."""
        if any((parity & direction).bit_count() & 1 for parity in self.rotations):
            return None
        change, (power, slope) = (
            self.gadgets.derivative(direction),
            self.clifford.derivative(direction),
        )
        change.add_s(slope, 2)
        change.eighths += 2 * power
        return change

    def reduce(self, fully: bool = False) -> None:
        """Sum out every internal direction along which the phase is Clifford.

        `fully` also takes the gadgets off the other such directions. That leaves none at all if
        their product is a Clifford.
        """
        self._find_internal()
        self._sum_out(self.internal & ~self._non_clifford())
        self.gadgets.fuse(self.clifford)
        while not self.is_zero and self._strip(self.internal):
            self._sum_out(self.internal & ~self._non_clifford())
        self.gadgets.fuse(self.clifford)
        if fully and not self.is_zero:
            self._strip(self._non_clifford() & ~self.internal)
            self.gadgets.fuse(self.clifford)
        self.fresh = 0

    def _non_clifford(self) -> int:
        support = self.gadgets.support
        for parity in self.rotations:
            support |= parity
        return support

    def _forget(self, variable: int) -> None:
        self.variables ^= variable
        self.internal &= ~variable
        self.fresh &= ~variable

    def _shear(self, direction: int, parity: int) -> None:
        """Replace u by u + parity(u)·direction in the phase."""
        self.clifford.shear(direction, parity)
        self.clifford.eighths += self.gadgets.shear(direction, parity)
        moved = [old for old in self.rotations if (old & direction).bit_count() & 1]
        for old, angle in [(old, self.rotations.pop(old)) for old in moved]:
            self.add_angle(old ^ parity, angle)

    def _find_internal(self) -> None:
        """Change variables so that the wires hold as few as possible."""
        basis = echelon(wire & ~CONSTANT for wire in self.wires)
        visible = sum(1 << top for top in basis)
        self.internal = self.variables & ~visible
        shifts: dict[int, int] = {}
        shifted = 0
        for top in sorted(basis):
            shift = basis[top] & self.internal
            for lower in ones(basis[top] & shifted):
                shift ^= shifts[lower]
            if shift:
                self.deadline.check()
                shifts[top], shifted = shift, shifted | 1 << top
                self._shear(1 << top, shift)
        if shifted:
            self.wires[:] = [wire & ~self.internal for wire in self.wires]

    def _strip(self, variables: int) -> bool:
        """Make each Clifford direction among these variables a variable that no gadget holds."""
        if not variables:
            return False
        prints, stripped = self.gadgets.fingerprints(variables), False
        noise, width = Random(0), variables.bit_count() + 64
        for parity in self.rotations:
            if parity & variables:
                mark = noise.getrandbits(width)
                for index in ones(parity & variables):
                    prints[index] ^= mark
        if len(directions := dependencies(prints)) > _GROUPED_FROM:
            self.gadgets.group(variables)
        for index, others in reversed(directions):
            self.deadline.check()
            if others:
                self._isolate(1 << index, others)
            stripped |= self._strip_variable(1 << index)
        return stripped

    def _isolate(self, variable: int, others: int) -> None:
        """Make the variable stand for a step in itself and the others together."""
        self._shear(others, variable)
        if others & ~self.internal:
            self.wires[:] = [
                w ^ variable if (w & others).bit_count() & 1 else w for w in self.wires
            ]

    def _strip_variable(self, variable: int) -> bool:
        """Move the gadgets' dependence on it to `clifford`, if an exact test allows."""
        change = self.gadgets.derivative(variable)
        if any(change.rows.values()) or any(parity & variable for parity in self.rotations):
            return False
        self.gadgets.drop(variable)
        self.clifford.add_s(variable, change.eighths >> 1)
        self.clifford.add_cz(variable, change.z & ~variable)
        return True

    def _sum_out(self, free: int) -> None:
        """Sum over internal variables that only `clifford` holds."""
        while free := free & self.variables:
            self.deadline.check()
            variable = highest(free)
            power, parity = self.clifford.remove(variable)
            self._forget(variable)
            if power & 1:  # 1 + i^{±1}·(−1)^p = √2·ω^{±1}·i^{∓p}
                self.scale += 1
                self.clifford.eighths += 2 - power
                self.clifford.add_s(parity, power - 2)
            else:  # 1 ± (−1)^p is 2 or 0
                self.scale += 2
                pivots = parity & free or parity & self.internal or parity
                self.restrict(parity | power >> 1, highest(pivots))
