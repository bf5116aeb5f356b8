"""The Clifford gates that a reader has put in, and how Pauli products look behind them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np


class Product(NamedTuple):
    """i^quarters times one letter for each wire: X, Z, or Y where both masks have the wire."""

    xs: int
    zs: int
    quarters: int = 0

    @classmethod
    def of(cls, letters: Iterable[tuple[int, str]], negative: bool = False) -> Product:
        xs = zs = 0
        for wire, letter in letters:
            xs, zs = xs | (letter != "Z") << wire, zs | (letter != "X") << wire
        return cls(xs, zs, 2 * negative)

    def times(self, other: Product) -> Product:
        """XY, YZ and ZX each bring a factor i, and the same in reverse order bring −i."""
        (a, b, first), (c, d, second) = self, other
        clashes = a & d ^ b & c
        forward = clashes & (a & ~b & c | a & b & ~c | ~a & b & ~d)
        quarters = first + second + 2 * forward.bit_count() - clashes.bit_count()
        return Product(a ^ c, b ^ d, quarters % 4)

    def turned(self, quarters: int) -> Product:
        return Product(self.xs, self.zs, (self.quarters + quarters) % 4)

    def commutes_with(self, other: Product) -> bool:
        return not (self.xs & other.zs ^ self.zs & other.xs).bit_count() & 1


class Basis:
    """Two products for each wire, that behave as its X and Z do."""

    def __init__(self, wires: int) -> None:
        self._products = [Product.of([(wire, p)]) for wire in range(wires) for p in "XZ"]
        self._bytes = wires // 8 + 1
        self._table = np.zeros((2 * wires, 2 * self._bytes), np.uint8)
        """The products again, to be compared with another all at once."""
        self._stale = set(range(2 * wires))

    def __getitem__(self, key: tuple[int, str]) -> Product:
        wire, letter = key
        if letter == "Y":
            return self[wire, "X"].times(self[wire, "Z"]).turned(1)
        return self._products[2 * wire + (letter == "Z")]

    def __setitem__(self, key: tuple[int, str], product: Product) -> None:
        row = 2 * key[0] + (key[1] == "Z")
        self._products[row] = product
        self._stale.add(row)

    def letters(self, product: Product) -> dict[int, str]:
        """The product in this basis, but for its sign, by rising wire."""
        while self._stale:
            xs, zs, _ = self._products[row := self._stale.pop()]
            self._table[row] = self._packed(xs, zs)
        mirrored = self._packed(product.zs, product.xs)
        used = mirrored.nonzero()[0]
        overlaps = np.bitwise_xor.reduce(self._table[:, used] & mirrored[used], axis=1)
        letters: dict[int, str] = {}
        for row in (np.bitwise_count(overlaps) & 1).nonzero()[0].tolist():
            letters[row // 2] = "Y" if row // 2 in letters else "ZX"[row % 2]
        return letters

    def _packed(self, low: int, high: int) -> np.typing.NDArray[np.uint8]:
        data = (low | high << 8 * self._bytes).to_bytes(2 * self._bytes, "little")
        return np.frombuffer(data, np.uint8)


class Frame(Basis):
    """Holds F†·X·F and F†·Z·F for each wire, where F is the product of the gates so far."""

    def __init__(self, wires: int, emit: Callable[..., None]) -> None:
        super().__init__(wires)
        self._emit = emit
        self._log: list[tuple[str, int, int]] | None = None

    @contextmanager
    def undone(self) -> Iterator[None]:
        """The gates inside, each of which must be its own inverse, come again in reverse."""
        self._log = log = list[tuple[str, int, int]]()
        yield
        self._log = None
        for gate in reversed(log):
            self.apply(*gate)

    def apply(self, gate: str, a: int, b: int = -1) -> None:
        self._emit(gate, *((a,) if b < 0 else (a, b)))
        if self._log is not None:
            self._log.append((gate, a, b))
        x, z = self[a, "X"], self[a, "Z"]
        if gate == "cx":
            self[a, "X"], self[b, "Z"] = x.times(self[b, "X"]), z.times(self[b, "Z"])
        elif gate == "cz":
            self[a, "X"], self[b, "X"] = x.times(self[b, "Z"]), z.times(self[b, "X"])
        elif gate == "swap":
            self[a, "X"], self[a, "Z"], self[b, "X"], self[b, "Z"] = (
                self[b, "X"],
                self[b, "Z"],
                x,
                z,
            )
        elif gate == "h":
            self[a, "X"], self[a, "Z"] = z, x
        elif gate == "sdg":
            self[a, "X"] = self[a, "Y"]
        elif gate == "x":
            self[a, "Z"] = z.turned(2)
        else:
            self[a, "X"] = x.turned(2)

    def is_negative(self, product: Product, letters: dict[int, str]) -> bool:
        """Whether the product is minus these letters."""
        for key in letters.items():
            product = product.times(self[key])
        return product.quarters == 2

    def gather_flips(self, letters: dict[int, str], wire: int) -> None:
        """Leave an X on the wire, and none but Zs elsewhere. No Z of that wire is changed."""
        others = [other for other, letter in letters.items() if letter != "Z" and other != wire]
        for other in others:
            self.apply("cx", wire, other)
        if list(letters.values()).count("Y") % 2:
            self.apply("sdg", wire)

    def make_x(self, product: Product, wire: int) -> None:
        """Make a product that anticommutes with the wire's Z into its X."""
        self.gather_flips(self.letters(product), wire)
        for other in self.letters(product):
            if other != wire:
                self.apply("cz", wire, other)
        if self[wire, "X"] != product:
            self.apply("z", wire)

    def make_z(self, product: Product, parity: Iterable[int], wire: int) -> None:
        """Make a product of Zs, of which the wire has one, into that one."""
        for other in parity:
            if other != wire:
                self.apply("cx", other, wire)
        if self[wire, "Z"] != product:
            self.apply("x", wire)
