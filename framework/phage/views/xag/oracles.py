"""Circuits that add functions of some wires to others, or turn phases by them."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from phage.circuit import CODE, GATES, Circuit, Layout
from phage.circuit.rows import touched_wires
from phage.errors import NoRoomError
from phage.views.logic import ONE, AndWriter, Tape
from phage.views.stretches import DIAGONAL_OPERANDS
from phage.views.xag.holding import Holding
from phage.views.xag.keys import CCX, CX, Keys, X, is_classical
from phage.views.xag.lowering import Lowering, Wires
from phage.views.xag.network import Builder, Xag

_CZ, _CCZ = CODE["cz"], CODE["ccz"]
_CHUNK = 1 << 16


class Oracle(NamedTuple):
    """A network on the wires `inputs`. Its first outputs are added to the wires `targets`."""

    network: Xag
    inputs: list[int]
    targets: list[int]
    phases: tuple[int | None, ...] = ()
    """For the other outputs in turn: eighths of a turn where one is 1, or None for a CZ on two."""
    negated: tuple[int, ...] = ()
    """The inputs that get an X at the end."""

    @classmethod
    def of(cls, circuit: Circuit, zeros: Collection[int] = ()) -> Oracle | None:
        """None unless its gates are classical, and restore each wire that they read, or negate it.

        Those among `zeros` start in |0⟩, and may be both read and left changed.
        """
        if not is_classical(rows := circuit.rows).all():
            return None
        is_read = np.arange(3) < DIAGONAL_OPERANDS[rows[:, :1]]
        inputs = sorted(set(np.unique(rows[:, 1:4][is_read]).tolist()).difference(zeros))
        follower = _Follower(inputs, circuit.wires)
        for start in range(0, len(rows), _CHUNK):
            follower.follow(*rows[start : start + _CHUNK, :4].T.tolist())
        held, builder = follower.literals, follower.builder
        if [held[wire] & -2 for wire in inputs] != builder.inputs:
            return None
        others = set(touched_wires(circuit).tolist()).difference(inputs)
        targets = [wire for wire in sorted(others) if held[wire]]
        network = builder.build([*(held[wire] for wire in targets), *follower.turned])
        negated = tuple(wire for wire in inputs if held[wire] & 1)
        return cls(network, inputs, targets, tuple(follower.phases), negated)

    def lower(self, gates: AndWriter, clean: Collection[int] = (), room: int | None = None) -> int:
        """Write it to the tape of `gates`, with an ancilla for each AND that another one reads.

        The wires `clean` are in |0⟩, and serve as ancillas before any new one does. If `room` is
        too few in all, some ANDs are computed again, or else `NoRoomError` is raised. It returns
        how many were computed.
        """
        spare, tape = sorted(set(clean).difference(self.targets), reverse=True), gates.tape
        arguments, ands = (self.network, self.inputs, self.targets, gates, spare), self.network.ands
        if room is None or ands <= room or (width := self._width(tape.wires)) <= room:
            lowering = Lowering(*arguments, copies=min(len(spare), room or len(spare)) - ands)
            self._turn(tape, iter(lowering.compute()))
            lowering.erase()
        else:
            try:
                holding = Holding(*arguments, room)
            except NoRoomError as error:
                raise NoRoomError(room, min(width, error.args[1])) from None
            holding.write(partial(self._turn, tape))
            ands = holding.ands
        for wire in self.negated:
            tape.cx(ONE, wire)
        return ands

    def _turn(self, tape: Tape, sums: Iterator[Wires]) -> None:
        for eighths in self.phases:
            if eighths is None:
                tape.cz(next(sums), next(sums))
            else:
                tape.gadget(next(sums), eighths)

    def _width(self, wires: int) -> int:
        """The ancillas that it takes if no AND is computed again."""
        blank = _Blank(Tape(Layout.plain(wires)))
        Lowering(self.network, self.inputs, self.targets, blank, []).compute()
        return blank.tape.ancillas


@dataclass
class _Blank:
    """It writes no ANDs."""

    tape: Tape

    def compute(self, *_: Any) -> None:
        pass

    erase = quartic_sign = compute


class _Follower(Keys):
    def __init__(self, inputs: list[int], wires: int) -> None:
        super().__init__()
        self.builder, self.literals = Builder(len(inputs)), [0] * wires
        self.phases: list[int | None] = []
        self.turned: list[int] = []
        """The operands of the phases."""
        self._keys = [0] * wires
        self._known = {0: 0}
        """The literal of each key, without the constant term."""
        for wire, literal in zip(inputs, self.builder.inputs, strict=True):
            self._keys[wire], self.literals[wire] = self.fresh(), literal
            self._known[self._keys[wire] >> 1] = literal

    def follow(self, *columns: list[int]) -> None:
        keys, literals, known = self._keys, self.literals, self._known
        for code, a, b, c in zip(*columns, strict=True):
            if code == X:
                keys[a] ^= 1
                literals[a] ^= 1
            elif code in (CX, CCX):
                target, key, term = (
                    (b, keys[a], literals[a]) if code == CX else (c, *self._and(a, b))
                )
                keys[target] = key = keys[target] ^ key
                if (literal := known.get(key >> 1)) is None:
                    literal = known[key >> 1] = self.builder.xor(literals[target], term) ^ (key & 1)
                literals[target] = literal ^ (key & 1)
            else:
                self._turn(code, a, b, c)

    def _turn(self, code: int, a: int, b: int, c: int) -> None:
        self.phases.append(None if code in (_CZ, _CCZ) else GATES[code].eighths)
        if code == _CCZ:
            self.turned += self._and(a, b)[1], self.literals[c]
        else:
            self.turned += (self.literals[wire] for wire in (a, b) if wire >= 0)

    def _and(self, a: int, b: int) -> tuple[int, int]:
        key = self.product(self._keys[a], self._keys[b])
        if (literal := self._known.get(key >> 1)) is None:
            product = self.builder.and_(self.literals[a], self.literals[b])
            literal = self._known[key >> 1] = product ^ (key & 1)
        return key, literal ^ (key & 1)
