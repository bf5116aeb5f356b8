"""The names of a circuit's wires and bits."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, groupby, islice
from numbers import Integral
from typing import NamedTuple

from phage.errors import InputError, counted, suggest

_MEMBERS = re.compile(r"(.+?)\s*\[\s*([0-9]{1,18})\s*(?:-\s*([0-9]{1,18})\s*)?\]")
_PLAIN_MEMBER = re.compile(r"(q)([0-9]{1,18})")
"""As kickmix and .qc spell it."""
_SLICE = re.compile(r"(.+?)\s*\[[0-9\s]*(?::|\.\.)[0-9\s]*\]")
"""Refused, since Python leaves out the last index and OpenQASM includes it."""


Function = frozenset[frozenset[int]]
"""A sum over GF(2) of products of bits."""


class Register(NamedTuple):
    name: str
    size: int


def spans(registers: Iterable[Register]) -> Iterator[tuple[str, range]]:
    """Each register's name, and the numbers of its members."""
    end = 0
    for name, size in registers:
        yield name, range(end, end := end + size)


class Group(NamedTuple):
    """A name for any wires or bits, as a kickmix register is. Groups may overlap."""

    name: str
    wires: tuple[int, ...] = ()
    bits: tuple[int, ...] = ()


class Record(NamedTuple):
    """One item of a program's output, as QIR states it. A tuple or an array gives its length."""

    kind: str
    label: bytes | None
    value: float | tuple[Function, ...]
    """A double, or binary digits from the lowest."""

    @property
    def bits(self) -> set[int]:
        digits = () if isinstance(self.value, float) else self.value
        return {bit for digit in digits for term in digit for bit in term}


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
    initialised: tuple[int, ...] = ()
    """The wires that the circuit itself makes in |0⟩, as by Quipper's `QInit`. They take no input,
    so this is always relied on. Unlike ancillas, they may end in any state."""
    groups: tuple[Group, ...] = ()
    notices: tuple[str, ...] = field(default=(), compare=False)
    """What a reader or writer has to tell the user. `circuit.notices` gives these and more."""
    records: tuple[Record, ...] = ()
    inputs: tuple[int, ...] = ()
    """The bits that may hold any value at the start."""
    derived: tuple[tuple[int, Function], ...] = ()
    """Bits that start as a function of the inputs and of earlier ones. All others start at 0."""
    is_oracle: bool = False
    """Whether its ancillas hold a netlist's gates. They end in |0⟩, and need not be kept."""
    results: tuple[int, ...] | None = None
    """The bits that the program says its user reads, as QIR does. None stands for all."""

    @classmethod
    def plain(cls, wires: int, bits: int = 0) -> Layout:
        return cls((Register("q", wires),) if wires else (), (Register("c", bits),) if bits else ())

    @cached_property
    def wires(self) -> int:
        return sum(register.size for register in self.qubit_registers)

    @property
    def kept_wires(self) -> int:
        """How many of the first wires an optimised circuit must keep."""
        return self.wires - self.ancillas * self.is_oracle

    @cached_property
    def bits(self) -> int:
        return sum(register.size for register in self.bit_registers)

    @cached_property
    def open_bits(self) -> frozenset[int]:
        """Those that need not start at 0."""
        return frozenset([*self.inputs, *(bit for bit, _ in self.derived)])

    def name_of(self, wire: int) -> str:
        """What the file calls a wire, such as `carry` or `q[3]`."""
        if wire < len(self.wire_names):
            return self.wire_names[wire]
        name, span = next(item for item in self._spans.items() if wire in item[1])
        return f"{name}[{wire - span.start}]"

    def names_of(self, wires: Container[int]) -> list[str]:
        """A short list that `wires_named` reads."""
        return in_ranges(self._spans.items(), wires)

    def wires_named(self, text: str | Iterable[str | int]) -> tuple[int, ...]:
        """The wires, in rising order, that `marked`, `all` or a comma-separated list stands for.

        The list holds names of wires, registers and their members, such as `a,work,q[3],q[5-9]`.
        A range includes both ends. From Python the list may be a sequence, in which an integer is
        a wire's number.
        """
        if text == "all":
            return tuple(range(self.kept_wires))
        if text == "marked":
            if not self.zeros and not self.initialised:
                raise InputError(
                    "the circuit marks no wire as constant 0; name the wires, or say 'all'"
                )
            return tuple(sorted({*self.zeros, *self.initialised}))
        items = [item.strip() for item in text.split(",")] if isinstance(text, str) else text
        names = [item for item in items if item != ""]
        if isinstance(text, str) and not names:
            raise InputError("no wire is named; give 'marked', 'all' or names with commas between")
        return tuple(sorted({wire for name in names for wire in self._wires_called(name)}))

    @cached_property
    def _spans(self) -> dict[str, range]:
        """The wires that each name stands for. Named wires hide the register that holds them."""
        named = len(self.wire_names)
        registers = {name: span for name, span in spans(self.qubit_registers) if span.stop > named}
        return registers | {name: range(k, k + 1) for k, name in enumerate(self.wire_names)}

    def _wires_called(self, name: object) -> Iterable[int]:
        if isinstance(name, Integral) and not isinstance(name, bool):
            if not 0 <= int(name) < self.wires:
                raise InputError(f"there is no wire {name} among {counted(self.wires, 'wire')}")
            return (int(name),)
        if not isinstance(name, str):
            raise InputError(f"a wire is given by its name or its number, not by {name!r}")
        if name in self._spans:
            return self._spans[name]
        if wires := [wire for group in self.groups if group.name == name for wire in group.wires]:
            return wires
        if (found := _members(name, self._spans, "wire")) is not None:
            return found
        if re.fullmatch("[0-9]{1,18}", name) and int(name) < self.wires:
            hint = f"counted from 0, wire {name} is '{self.name_of(int(name))}'"
            raise InputError(f"wires are given by name; {hint}")
        if any(name == register.name for register in self.bit_registers):
            raise InputError(f"'{name}' holds classical bits, and no wires")
        known = [*self._spans, *(group.name for group in self.groups if group.wires)]
        raise InputError(f"unknown wire or register '{name}'{suggest(name, known)}")

    def results_named(self, text: str | Iterable[str | int] | None) -> tuple[int, ...] | None:
        """The bits that `none`, or a list like that of `wires_named`, stands for; None for `all`.

        Without a text they are the circuit's own `results`.
        """
        if text is None or text in ("all", "none"):
            return self.results if text is None else None if text == "all" else ()
        items = [item.strip() for item in text.split(",")] if isinstance(text, str) else text
        names = [item for item in items if item != ""]
        if isinstance(text, str) and not names:
            raise InputError("no bit is named; give 'all', 'none' or names with commas between")
        known: dict[str, Sequence[int]] = {g.name: g.bits for g in self.groups if g.bits}
        known |= spans(self.bit_registers)
        return tuple(sorted({bit for name in names for bit in self._bits_called(name, known)}))

    def _bits_called(self, name: object, known: dict[str, Sequence[int]]) -> Sequence[int]:
        if isinstance(name, Integral) and not isinstance(name, bool):
            if not 0 <= int(name) < self.bits:
                raise InputError(f"there is no bit {name} among {counted(self.bits, 'bit')}")
            return (int(name),)
        if not isinstance(name, str):
            raise InputError(f"a bit is given by its name or its number, not by {name!r}")
        if (found := _members(name, known, "bit")) is not None:
            return found
        if name.partition("[")[0] in self._spans:
            raise InputError(f"'{name}' holds wires, but results are classical bits")
        raise InputError(f"unknown bit or register '{name}'{suggest(name, [*known, 'none'])}")

    def first(self, wires: int) -> Layout:
        """Without the registers past so many wires, which must be ancillas."""
        placed = spans(self.qubit_registers)
        kept = tuple(Register(name, len(span)) for name, span in placed if span.start < wires)
        ancillas = self.ancillas - self.wires + wires
        return replace(self, qubit_registers=kept, ancillas=ancillas, is_oracle=False)

    def telling(self, *lines: str) -> Layout:
        """With lines that the user is told, and that a written file keeps as comments."""
        return replace(self, notices=(*self.notices, *lines), comments=(*self.comments, *lines))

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


def _members(name: str, known: Mapping[str, Sequence[int]], noun: str) -> Sequence[int] | None:
    """Of a register, one member or a range. None if it names no known register."""
    if name in known:
        return known[name]
    members = _MEMBERS.fullmatch(name) or _PLAIN_MEMBER.fullmatch(name)
    if members and (span := known.get(members[1])) is not None:
        indices = [int(index) for index in members.groups()[1:] if index]
        if max(indices) >= len(span):
            raise InputError(f"there is no '{name}': '{members[1]}' has {counted(len(span), noun)}")
        return span[min(indices) : max(indices) + 1]
    if sliced := _SLICE.fullmatch(name):
        example = f"{sliced[1]}[0-2]"
        raise InputError(f"'{name}': write a range as in {example}, which includes both ends")
    return None


def in_ranges(named: Iterable[tuple[str, range]], chosen: Container[int]) -> list[str]:
    """The fewest names for some members of registers, such as `work` and `q[5-9]`."""
    names = []
    for name, span in named:
        for is_chosen, run in groupby(range(len(span)), lambda index: span[index] in chosen):  # noqa: B023
            first, *rest = run
            indices = f"[{first}-{rest[-1]}]" if rest else f"[{first}]"
            is_whole = 1 + len(rest) == len(span) and name not in ("all", "none", "marked")
            names += [name if is_whole else name + indices] * is_chosen
    return names


def _unused(stem: str, taken: Iterable[str]) -> Iterator[str]:
    return (name for number in count() if (name := f"{stem}{number}") not in taken)
