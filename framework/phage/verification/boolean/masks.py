"""Wires as bit masks, for circuits that are nearly all CNOTs on long parities."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from phage.verification.boolean.graph import ZERO, Form


class MaskedWires:
    """Like a list of forms, but adding one wire to another takes a few machine words."""

    def __init__(self, wires: int) -> None:
        self._masks = [0] * wires
        self._forms: list[Form | None] = [ZERO] * wires
        """Those that were asked for since they last changed."""
        self._atoms: list[int] = []
        self._places: dict[int, int] = {}

    def add_wire(self, source: int, target: int) -> None:
        self._masks[target] ^= self._masks[source]
        self._forms[target] = None

    def __getitem__(self, wire: int) -> Form:
        if (form := self._forms[wire]) is None:
            data = self._masks[wire].to_bytes(len(self._atoms) // 8 + 1, "little")
            bits = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")
            places = np.flatnonzero(bits.view(np.bool_)).tolist()
            form = self._forms[wire] = frozenset(map(self._atoms.__getitem__, places))
        return form

    def __setitem__(self, wire: int, form: Form) -> None:
        for atom in self[wire] ^ form:
            if atom not in self._places:
                self._places[atom] = len(self._atoms)
                self._atoms.append(atom)
            self._masks[wire] ^= 1 << self._places[atom]
        self._forms[wire] = form

    def __iter__(self) -> Iterator[Form]:
        return map(self.__getitem__, range(len(self._masks)))
