"""The Clifford gates that a reader has put in, and how Pauli products look behind them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from phage.views.paulis import Pauli, Tableau


class Basis(Tableau):
    """A tableau that can also write any product in terms of its images."""

    def __init__(self, wires: int, images: Iterable[tuple[tuple[str, int], Pauli]] = ()) -> None:
        super().__init__(images)
        self._bytes = wires // 8 + 1
        self._table = np.zeros((wires, 2, 2 * self._bytes), np.uint8)
        """Each wire's two images again, to be compared with a product all at once."""
        self._stale = set(range(wires))

    def absorb(self, gate: str, wires: tuple[int, ...]) -> None:
        super().absorb(gate, wires)
        self._stale.update(wires)

    def letters(self, product: Pauli) -> dict[int, str]:
        """The product in this basis, but for its sign, by rising wire."""
        while self._stale:
            wire = self._stale.pop()
            for row, letter in enumerate("XZ"):
                self._table[wire, row] = self._packed(*self[letter, wire][:2])
        mirrored = self._packed(product.z, product.x)
        used = mirrored.nonzero()[0]
        overlaps = np.bitwise_xor.reduce(self._table[:, :, used] & mirrored[used], axis=2)
        letters: dict[int, str] = {}
        for row in np.flatnonzero(np.bitwise_count(overlaps) & 1).tolist():
            letters[row // 2] = "Y" if row // 2 in letters else "ZX"[row % 2]
        return letters

    def _packed(self, low: int, high: int) -> np.typing.NDArray[np.uint8]:
        data = (low | high << 8 * self._bytes).to_bytes(2 * self._bytes, "little")
        return np.frombuffer(data, np.uint8)


class MovingBasis(Basis):
    """Holds F†·X·F and F†·Z·F for each wire, where F is the product of the gates so far."""

    def __init__(self, wires: int, emit: Callable[..., None]) -> None:
        super().__init__(wires)
        self._emit = emit
        self._log: list[tuple[str, tuple[int, ...]]] | None = None

    @contextmanager
    def undone(self) -> Iterator[None]:
        """The gates inside, each of which must be its own inverse, come again in reverse."""
        self._log = log = list[tuple[str, tuple[int, ...]]]()
        yield
        self._log = None
        for gate, wires in reversed(log):
            self.apply(gate, *wires)

    def apply(self, gate: str, *wires: int) -> None:
        self._emit(gate, *wires)
        self.absorb(gate, wires)
        if self._log is not None:
            self._log.append((gate, wires))

    def is_negative(self, product: Pauli, parity: Iterable[int]) -> bool:
        """Whether the product is minus that of the Zs on these wires."""
        for wire in parity:
            product = product.times(self["Z", wire])
        return product.turns == 2

    def gather_flips(self, letters: dict[int, str], wire: int) -> None:
        """Leave an X on the wire, and none but Zs elsewhere. No Z of that wire is changed."""
        others = [other for other, letter in letters.items() if letter != "Z" and other != wire]
        for other in others:
            self.apply("cx", wire, other)
        if list(letters.values()).count("Y") % 2:
            self.apply("sdg", wire)

    def make_x(self, product: Pauli, wire: int) -> None:
        """Make a product that anticommutes with the wire's Z into its X."""
        self.gather_flips(self.letters(product), wire)
        for other in self.letters(product):
            if other != wire:
                self.apply("cz", wire, other)
        if self["X", wire] != product:
            self.apply("z", wire)

    def make_z(self, product: Pauli, parity: Iterable[int], wire: int) -> None:
        """Make a product of Zs, of which the wire has one, into that one."""
        for other in parity:
            if other != wire:
                self.apply("cx", other, wire)
        if self["Z", wire] != product:
            self.apply("x", wire)
