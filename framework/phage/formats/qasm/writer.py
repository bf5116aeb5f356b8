"""Writing flat OpenQASM: version 2 in its 23 original gates, and version 3 as Qiskit reads it."""

from __future__ import annotations

import re
import string
import unicodedata
from collections.abc import Iterator
from itertools import chain
from typing import ClassVar

from phage.circuit import Circuit, Condition, Detail, Layout, Register
from phage.circuit.builder import with_details
from phage.circuit.circuit import case_of
from phage.circuit.layout import spans
from phage.circuit.lower import restrict
from phage.circuit.rows import is_conditioned, is_gate, part, without
from phage.errors import InputError
from phage.formats.qasm.opaque import renaming_comment
from phage.formats.qasm.registers import on_whole_registers
from phage.formats.writing.angles import angle_text
from phage.formats.writing.lines import comment_lines, gate_lines, refuse_opaque
from phage.formats.writing.names import unique_names

_SHARED_GATES = "id x y z h s sdg t tdg rx ry rz u2 cx cy cz ch crz ccx measure reset barrier"
_SHARED_WORDS = "include qreg creg gate opaque if pi sin cos tan exp ln sqrt U CX OPENQASM"
_NOT_ASCII_WORD = re.compile(r"\W", re.ASCII)


class _Writer:
    spellings: ClassVar[dict[str, str]]
    """The gates that are written as they are."""
    keywords: ClassVar[str]
    preamble: ClassVar[str]
    comma: ClassVar[str]

    def __init__(self, circuit: Circuit) -> None:
        layout = circuit.layout
        qubits, opaque = _qubit_registers(layout), _opaque_gates(circuit)
        wanted = [*opaque, *(register.name for register in (*qubits, *layout.bit_registers))]
        reserved = [*self.spellings.values(), *f"{_SHARED_WORDS} {self.keywords}".split()]
        names = iter(unique_names(wanted, self.repair, reserved))
        self.opaque = {label: (next(names), *shape) for label, shape in opaque.items()}
        self.qubit_registers = [Register(next(names), size) for _, size in qubits]
        self.bit_registers = [Register(next(names), size) for _, size in layout.bit_registers]
        self.bits, self.inputs = _members(self.bit_registers), layout.open_bits
        self.spans = {tuple(span): name for name, span in spans(self.bit_registers)}
        """The name of each bit register, by its bits."""

    @classmethod
    def write(cls, circuit: Circuit) -> Iterator[str]:
        writer = cls(circuit := cls.as_written(circuit))
        body = gate_lines(circuit, _members(writer.qubit_registers), cls.comma, writer.wording)
        comments = chain(comment_lines(circuit.layout, "//"), _names_comment(circuit.layout))
        return chain([cls.preamble], comments, writer.declarations(), body)

    @classmethod
    def as_written(cls, circuit: Circuit) -> Circuit:
        """The circuit as this version can say it, or an error before anything is written."""
        raise NotImplementedError

    def head(self, gate: str, detail: Detail) -> str:
        name = self.opaque[detail.label or gate][0] if gate == "opaque" else self.spellings[gate]
        angles = f"({self.comma.join(map(angle_text, detail.angles))})" if detail.angles else ""
        return name + angles + " " * (gate != "gphase")

    @staticmethod
    def repair(name: str) -> str:
        raise NotImplementedError

    def declarations(self) -> Iterator[str]:
        raise NotImplementedError

    def wording(self, gate: str, detail: Detail) -> tuple[str, str]:
        raise NotImplementedError


class Qasm2Writer(_Writer):
    spellings: ClassVar = {
        **{name: name for name in _SHARED_GATES.split()},
        **{"p": "u1", "u": "u3", "cp": "cu1", "cu3": "cu3"},
    }
    keywords = "u0 u p sx sxdg swap cswap crx cry cp csx cu rxx rzz rccx rc3x c3x c3sqrtx c4x"
    preamble = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
    comma = ","

    @staticmethod
    def repair(name: str) -> str:
        name = _NOT_ASCII_WORD.sub("_", name)
        return name[0].lower() + name[1:] if name[:1].isalpha() else f"r{name}"

    @classmethod
    def as_written(cls, circuit: Circuit) -> Circuit:
        """No global phase, and conditions only on whole registers and never on a barrier."""
        circuit = without(restrict(circuit, cls.spellings), "gphase")
        if (barriers := is_gate(circuit.rows, "barrier") & is_conditioned(circuit)).any():
            circuit = with_details(circuit, barriers, lambda d: d._replace(condition=None))
        return on_whole_registers(circuit)

    def declarations(self) -> Iterator[str]:
        for label, (name, wires, angles) in self.opaque.items():
            yield renaming_comment(name, label)
            parameters = f"({','.join(f'a{k}' for k in range(angles))})" if angles else ""
            yield f"opaque {name}{parameters} {','.join(f'w{k}' for k in range(wires))};\n"
        yield from (f"qreg {name}[{size}];\n" for name, size in self.qubit_registers)
        yield from (f"creg {name}[{size}];\n" for name, size in self.bit_registers)

    def wording(self, gate: str, detail: Detail) -> tuple[str, str]:
        test = ""
        if detail.condition and detail.condition.bits:
            test = f"if({self.spans[detail.condition.bits]}=={detail.condition.value}) "
        outcome = "" if detail.bit is None else f" -> {self.bits[detail.bit]}"
        return test + self.head(gate, detail), f"{outcome};\n"


class Qasm3Writer(_Writer):
    spellings: ClassVar = {
        **{name: name for name in f"{_SHARED_GATES} p sx cp crx cry cu swap cswap gphase".split()},
        "u": "U",
    }
    keywords = """u1 u3 phase cphase qubit bit bool int uint float angle complex array void duration
    stretch const readonly mutable input output def defcal defcalgrammar cal extern box let break
    continue else end return for while in switch case default pragma inv pow ctrl negctrl
    durationof delay nop sizeof true false im dt ns us ms tau euler π τ ℇ"""
    preamble = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
    comma = ", "

    @staticmethod
    def repair(name: str) -> str:
        """Python's identifiers may hold marks and digits that OpenQASM's may not."""
        if not (name.isascii() and name.isidentifier()):
            name = _NOT_ASCII_WORD.sub(_letter_or_underscore, name)
        begins_well = name[:1] not in string.digits and name.upper() != "OPENQASM"
        return name if begins_well else f"r{name}"

    @classmethod
    def as_written(cls, circuit: Circuit) -> Circuit:
        refuse_opaque(circuit, "OpenQASM 3")
        if circuit.layout.derived:
            raise InputError("phage writes logic on classical inputs only to a .kmx file")
        return restrict(circuit, cls.spellings)

    def declarations(self) -> Iterator[str]:
        yield from (f"qubit[{size}] {name};\n" for name, size in self.qubit_registers)
        for name, span in spans(self.bit_registers):
            yield f"{'input ' * (span.start in self.inputs)}bit[{len(span)}] {name};\n"

    def wording(self, gate: str, detail: Detail) -> tuple[str, str]:
        tests = self._tests(detail.condition) if detail.condition else []
        outcome = "" if detail.bit is None else f"{self.bits[detail.bit]} = "
        opening = "".join(f"if ({test}) {{ " for test in tests)
        return opening + outcome + self.head(gate, detail), ";" + " }" * len(tests) + "\n"

    def _tests(self, condition: Condition) -> list[str]:
        if condition.bits in self.spans:
            return [f"{self.spans[condition.bits]} == {condition.value}"]
        return [("" if one else "!") + self.bits[bit] for bit, one in case_of(condition).items()]


def _letter_or_underscore(match: re.Match[str]) -> str:
    return match[0] if match[0].isalpha() or unicodedata.category(match[0]) == "Nl" else "_"


def _names_comment(layout: Layout) -> Iterator[str]:
    """Wire names that cannot be registers are kept for the reader's eye."""
    names = layout.wire_names
    if not _are_identifiers(names) and names != tuple(map(str, range(len(names)))):
        yield f"// wires: {' '.join(names)}\n"


def _are_identifiers(names: tuple[str, ...]) -> bool:
    return all(name.isidentifier() for name in names)


def _qubit_registers(layout: Layout) -> list[Register]:
    """Wires that have names of their own become one register each, if all the names can."""
    named = len(layout.wire_names)
    ends = {Register(name, len(span)): span.stop for name, span in spans(layout.qubit_registers)}
    if not named or not _are_identifiers(layout.wire_names) or named not in ends.values():
        return list(layout.qubit_registers)
    later = [register for register, end in ends.items() if end > named]
    return [*(Register(name, 1) for name in layout.wire_names), *later]


def _members(registers: list[Register]) -> list[str]:
    return [f"{name}[{index}]" for name, size in registers for index in range(size)]


def _opaque_gates(circuit: Circuit) -> dict[str, tuple[int, int]]:
    """The numbers of wires and angles of each, by label."""
    shapes: dict[str, tuple[int, int]] = {}
    for operation in part(circuit, is_gate(circuit.rows, "opaque")):
        shape = (len(operation.wires), len(operation.angles))
        if shapes.setdefault(operation.label or "opaque", shape) != shape:
            raise InputError(f"the opaque gate '{operation.label}' is used in two different shapes")
    return shapes
