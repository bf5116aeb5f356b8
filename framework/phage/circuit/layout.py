"""The names of a circuit's wires and bits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import NamedTuple


class Register(NamedTuple):
    name: str
    size: int


@dataclass(frozen=True)
class Layout:
    """Wires and bits are numbered from 0 through their registers, in order."""

    qubit_registers: tuple[Register, ...] = ()
    bit_registers: tuple[Register, ...] = ()
    wire_names: tuple[str, ...] = ()
    """From formats that name each wire. Wires past the end have no name of their own."""
    header: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """Lines such as `.i` and `.o`, which are kept on output and never change the operator."""
    ancillas: int = 0
    """How many of the last wires phage added. They start in |0⟩."""
    zeros: tuple[int, ...] = ()
    """The wires that the file marks as starting in |0⟩. Only `--zero marked` relies on them."""
    comments: tuple[str, ...] = ()
    """Lines for the top of a written file, such as what the circuit assumes."""

    @classmethod
    def plain(cls, wires: int, bits: int = 0) -> Layout:
        return cls((Register("q", wires),) if wires else (), (Register("c", bits),) if bits else ())

    @property
    def wires(self) -> int:
        return sum(register.size for register in self.qubit_registers)

    @property
    def bits(self) -> int:
        return sum(register.size for register in self.bit_registers)

    def extended(self, ancillas: int, outcomes: int = 0) -> Layout:
        """With more wires in one new register, and a new one-bit register for each outcome."""
        taken = {register.name for register in self.qubit_registers + self.bit_registers}
        name = "anc" if "anc" not in taken else next(_unused("anc", taken))
        qubits = (Register(name, ancillas),) if ancillas else ()
        bits = tuple(Register(name, 1) for name in islice(_unused("m", taken), outcomes))
        return replace(
            self,
            qubit_registers=self.qubit_registers + qubits,
            bit_registers=self.bit_registers + bits,
            ancillas=self.ancillas + ancillas,
        )


def _unused(stem: str, taken: Iterable[str]) -> Iterator[str]:
    return (name for number in count() if (name := f"{stem}{number}") not in taken)
