"""Applying gates to the wires of a path sum."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from phage.circuit import CODE, GATES, Detail
from phage.verification.algebra.linear import CONSTANT
from phage.verification.algebra.packed import Array
from phage.verification.paths.pathsum import PathSum

_H, _X, _Y, _P, _GPHASE = (CODE[name] for name in ("h", "x", "y", "p", "gphase"))
_CX, _CZ, _SWAP, _CCX, _CCZ = (CODE[name] for name in ("cx", "cz", "swap", "ccx", "ccz"))
_EIGHTHS = [gate.eighths for gate in GATES]


class Machine:
    """One circuit's view of a sum: its wire w is the sum's wire `offset` + w.

    A Hadamard is only noted in `turned`, and costs a variable when a gate cannot be moved past it.
    On an ancilla it costs one at once. With `sign` −1 every gate is conjugated.
    """

    def __init__(
        self, state: PathSum, offset: int = 0, sign: int = 1, ancillas: range = range(0)
    ) -> None:
        self.state, self.offset, self.sign = state, offset, sign
        self.turned: set[int] = set()
        self._ancillas = range(offset + ancillas.start, offset + ancillas.stop)
        self._partners: dict[int, tuple[int, int]] = {}
        """CZs yet to be applied: a wire's parity, and the sum of those that it has met."""

    def run(self, rows: Array, details: Sequence[Detail]) -> None:
        """Apply unitary gates, whatever their conditions."""
        wires, turned, offset = self.state.wires, self.turned, self.offset
        if offset:
            rows = rows + np.array([0, offset, offset, offset, 0])
        for code, a, b, c, detail in zip(*rows.T.tolist(), strict=True):
            if code == _CX:
                if a in turned or b in turned:
                    self._cx(a, b)
                else:
                    wires[b] ^= wires[a]
            elif code == _H:
                self._turn(a)
                if a in self._ancillas and wires[a] <= CONSTANT:
                    self.settle(a)
            elif code == _CZ:
                self._cz(a, b)
            elif eighths := _EIGHTHS[code]:
                self._phase(a, eighths)
            else:
                self._rare(code, a, b, c, details[detail])
        for first, second in self._partners.values():
            self.state.clifford.add_cz(first, second)
        self._partners.clear()

    def settle(self, wire: int) -> int:
        """Apply a Hadamard that is noted on this wire of the sum. Returns the wire's parity."""
        state = self.state
        if wire in self.turned:
            self.turned.remove(wire)
            variable = state.new_variable()
            state.clifford.add_cz(variable, state.wires[wire])
            state.wires[wire] = variable
            state.scale -= 1
        return state.wires[wire]

    def settle_all(self) -> None:
        for wire in sorted(self.turned):
            self.settle(wire)

    def project(self, wire: int, value: int) -> None:
        """Apply |value⟩⟨value| to this wire of the sum."""
        state = self.state
        parity, state.wires[wire] = state.wires[wire], value
        if wire in self.turned:
            self.turned.remove(wire)
            state.clifford.add_s(parity, 2 * value)
            state.scale -= 1
        else:
            state.restrict(parity ^ value)

    def _rare(self, code: int, a: int, b: int, c: int, detail: Detail) -> None:
        if code == _CCZ:
            self._ccz(a, b, c)
        elif code == _CCX:
            self._turn(c)
            self._ccz(a, b, c)
            self._turn(c)
        elif code == _X:
            self._x(a)
        elif code == _Y:
            self._phase(a, 4)
            self._x(a)
            self.state.clifford.eighths += 2 * self.sign
        elif code == _SWAP:
            wires = self.state.wires
            wires[a], wires[b] = wires[b], wires[a]
            if (a in self.turned) != (b in self.turned):
                self.turned ^= {a, b}
        else:
            assert code in (_P, _GPHASE), GATES[code].name
            parity = self.settle(a) if code == _P else CONSTANT
            self.state.add_angle(parity, detail.angles[0] * self.sign)

    def _turn(self, wire: int) -> None:
        if wire in self.turned:
            self.turned.remove(wire)
        else:
            self.turned.add(wire)

    def _x(self, wire: int) -> None:
        if wire in self.turned:
            self.state.clifford.add_s(self.state.wires[wire], 2)
        else:
            self.state.wires[wire] ^= CONSTANT

    def _phase(self, wire: int, eighths: int) -> None:
        if eighths == 4 and wire in self.turned:
            self.state.wires[wire] ^= CONSTANT
        else:
            self.state.add_eighths(self.settle(wire), eighths * self.sign)

    def _cx(self, control: int, target: int) -> None:
        self._turn(target)
        if control in self.turned and target not in self.turned:
            self.state.wires[control] ^= self.state.wires[target]
        else:
            self.settle(control)
            self._cz(control, target)
        self._turn(target)

    def _cz(self, a: int, b: int) -> None:
        wires = self.state.wires
        if b in self.turned:
            wires[b] ^= self.settle(a)
        elif a in self.turned:
            wires[a] ^= wires[b]
        else:
            held, met = self._partners.get(a, (0, 0))
            if held != wires[a]:
                self.state.clifford.add_cz(held, met)
                met = 0
            self._partners[a] = wires[a], met ^ wires[b]

    def _ccz(self, a: int, b: int, c: int) -> None:
        wires = self.state.wires
        for control, *others in ((a, b, c), (b, a, c), (c, a, b)):
            if wires[control] <= CONSTANT and control not in self.turned:
                if wires[control]:
                    self._cz(*others)
                return
        x, y, z, add = self.settle(a), self.settle(b), self.settle(c), self.state.add_eighths
        for parity in (x, y, z, x ^ y ^ z):
            add(parity, self.sign)
        for parity in (x ^ y, x ^ z, y ^ z):
            add(parity, -self.sign)
