"""Reading Pauli-based circuits: tzap's exchange format, and the conditions of `pbc-if`."""

from __future__ import annotations

import re

from lark import Token

from phage.circuit import Layout
from phage.formats.pbc.frame import Basis
from phage.formats.pbc.gates import Listing, Measurement, Rotation, Tests, gates
from phage.formats.reading.reader import Mistake, Node, Reader, integer
from phage.support import limits
from phage.views.paulis import Pauli

_VERSION = "0.1"
_NAMED_WIRE = re.compile(r"(?i)\b[XYZ]([0-9]{1,18})\b")


class PbcReader(Reader):
    grammar = "pbc"
    word = re.compile(r"(\n)")
    repeatable = frozenset()
    keeps_trees = True

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self._sizes: dict[str, int] = {}
        self._places: dict[int, int] = {}
        """The wires that the file names, numbered without gaps."""
        self._steps: list[Rotation | Measurement] = []
        self._measurements = 0
        self._images: dict[tuple[str, int], tuple[Pauli, int]] = {}
        """Each with the place of its line."""

    def read_all(self) -> None:
        named = {int(digits) for digits in set(_NAMED_WIRE.findall(self.without_comments()))}
        self._places = {wire: place for place, wire in enumerate(sorted(named))}
        limits.require(len(named), limits.PAULI_WIRES, "qubits in Pauli products")
        super().read_all()

    def finish(self) -> Layout:
        wires, bits = self._size("qubits"), self._size("registers")
        builder, bits = gates(Listing(list(self._places), bits, self._steps, self._last()))
        limits.require(bits, limits.WIRES, "bits")
        self.scope.routine.extend(builder.rows(), builder.details)
        return Layout.plain(wires, bits)

    def on_version(self, number: Token) -> None:
        if number != _VERSION:
            self.stop(f"phage reads version {_VERSION} of this format, not {number}")

    def on_qubits(self, number: Token) -> None:
        self._declare("qubits", number)

    def on_registers(self, number: Token) -> None:
        self._declare("registers", number)

    def on_rotation(self, eighths: Token, product: Node, tests: Node | None) -> None:
        axis, wanted = self._axis(product), self._tests(tests)
        if len(dict(wanted)) == len(wanted):  # otherwise it wants both outcomes, and never acts
            self._steps.append(Rotation(axis, integer(eighths) % 8, wanted))

    def on_measurement(self, product: Node, register: Token | None) -> None:
        self._measurements += 1
        axis = self._axis(product)
        if not axis.x and not axis.z:
            raise Mistake("phage does not read a measurement of the identity", product)
        bit = None if register is None else self._index(register, "registers")
        self._steps.append(Measurement(axis, bit))

    def on_image(self, factor: Token, product: Node) -> None:
        key = factor[0].upper(), self._places[self._index(factor, "qubits")]
        if key[0] == "Y":
            raise Mistake("an 'f' line gives the image of an X or a Z", factor)
        if key in self._images:
            raise Mistake(f"the image of {factor} is given twice", factor)
        self._images[key] = self._product(product), self.offset

    def _declare(self, what: str, number: Token) -> None:
        if what in self._sizes:
            raise Mistake(f"the number of {what} is given twice")
        if (size := integer(number)) < 0:
            self.stop(f"the number of {what} cannot be negative")
        limits.require(size, limits.WIRES, what)
        self._sizes[what] = size

    def _size(self, what: str) -> int:
        if what not in self._sizes:
            self.stop(f"the file must begin with its number of {what}, as in '{what} 2'")
        return self._sizes[what]

    def _index(self, name: Token, what: str) -> int:
        index = integer(name.update(value=name[1:]))
        if index >= (size := self._size(what)) or len(name) > 19:
            raise Mistake(f"there is no {name}: the file has '{what} {size}'", name)
        return index

    def _axis(self, product: Node) -> Pauli:
        if self._images:
            raise Mistake("the 'f' lines must come after all rotations and measurements")
        return self._product(product)

    def _product(self, product: Node) -> Pauli:
        sign, *factors = product.children
        if abs(integer(sign)) != 1:
            raise Mistake("the sign of a product is 1 or -1", sign)
        letters: dict[int, str] = {}
        for factor in factors:
            if (wire := self._places[self._index(factor, "qubits")]) in letters:
                raise Mistake("this product has the same qubit twice", factor)
            letters[wire] = factor[0].upper()
        return Pauli.of(letters, sign[0] == "-")

    def _tests(self, tests: Node | None) -> Tests:
        wanted = set()
        for test in tests.children if tests else ():
            number = integer(test.update(value=test.lstrip("!mM")))
            if number >= self._measurements:
                raise Mistake(f"there is no measurement m{number} above this line", test)
            wanted.add((number, test[0] != "!"))
        return tuple(sorted(wanted))

    def _last(self) -> Basis:
        """The images are a Clifford's if each anticommutes with its partner and with no other."""
        last = Basis(len(self._places), ((key, image) for key, (image, _) in self._images.items()))
        for (letter, wire), (image, offset) in self._images.items():
            if (found := last.letters(image)) != {wire: letter}:
                self.offset, others = offset, found.keys() - {wire}
                self.stop(
                    "no Clifford has this image: it must "
                    + (
                        f"commute with the images of qubit {list(self._places)[min(others)]}"
                        if others
                        else "anticommute with the other image of its qubit"
                    )
                )
        return last
