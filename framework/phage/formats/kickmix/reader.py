"""Reading kickmix.

Qubit k is wire k, and `HMR q b` is a Hadamard, a measurement and a reset. A circuit has no logic on
bits, so each bit of the file is followed as a function of the outcomes, and a gate that it controls
is conditioned on those.
"""

from __future__ import annotations

import re
from dataclasses import replace
from fractions import Fraction

from lark import Token

from phage.circuit import Angle, Circuit, Layout, Register
from phage.circuit.definitions import Step
from phage.circuit.layout import Group
from phage.circuit.lower import CORE
from phage.circuit.modifiers import parts
from phage.formats.kickmix import signs
from phage.formats.kickmix.instructions import INSTRUCTIONS, VERSION_2, unescaped
from phage.formats.reading import outcomes
from phage.formats.reading.conditions import condition_of
from phage.formats.reading.hints import unknown_gate
from phage.formats.reading.memo import UNNAMED, Scope
from phage.formats.reading.outcomes import ONE, ZERO, Function, Guard
from phage.formats.reading.reader import Mistake, Node, Reader, integer, require_distinct
from phage.support import limits

_NOUNS = {"q": "a qubit", "b": "a bit", "r": "a register", "e": "an exponent"}
_PLAIN_HMR = re.compile(r"\s*HMR (q[0-9]+) b([0-9]{1,6})")
_MEASURED_BIT = re.compile(r"(?im)^\s*HMR\s+q[0-9]+\s+b([0-9]{1,7})\b")


class KickmixReader(Reader):
    grammar = "kickmix"
    word = re.compile(r"(\S+)")
    repeatable = frozenset({"instruction"})
    keeps_trees = True

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self._wires = 0
        self._bits = max(map(int, _MEASURED_BIT.findall(text)), default=-1) + 1
        """Outcomes go to the bit of their own number, or past these if its old one is needed."""
        self._values: dict[int, Function] = {}
        self._borrowed: set[int] = set()
        """The outcomes that another bit's value has taken in."""
        self._guards = [Guard({}, ONE)]
        self._unguarded = scope = self.scope
        self._guarded = Scope(scope.routine, scope.wires, scope.bits)
        """The scope under a pushed condition, in which no line is remembered."""
        self._members: list[list[Token]] = []
        self._names: dict[int, str] = {}
        self._register_bits: set[int] = set()
        self._read_unset: set[int] = set()
        self._version_2 = False

    @classmethod
    def read(cls, text: str, name: str) -> Circuit:
        return signs.settled(super().read(text, name))

    def finish(self) -> Layout:
        for bit in self._register_bits:
            if self._values.get(bit, outcomes.outcome(bit)) != outcomes.outcome(bit):
                raise Mistake(f"phage does not read classical outputs, such as the computed b{bit}")
        groups = tuple(self._group(number) for number in range(len(self._members)))
        listed = {wire for group in groups for wire in group.wires}
        bits = max([self._bits, *(bit + 1 for bit in self._register_bits)])
        limits.require(bits, limits.WIRES, "bits")
        return replace(
            Layout.plain(self._wires),
            bit_registers=tuple(Register(f"b{bit}", 1) for bit in range(bits)),
            groups=groups,
            header=(VERSION_2,) * self._version_2,
            zeros=tuple(wire for wire in range(self._wires) if listed and wire not in listed),
        )

    def recall(self, text: str) -> bytes | None:
        """A measurement changes what a bit stands for, so its rows cannot just be repeated."""
        if (rows := super().recall(text)) is None and (match := _PLAIN_HMR.fullmatch(text)):
            wire, bit = self.scope.wires.get(match[1]), int(match[2])
            if wire is not None and len(self._guards) == 1:
                self._measure(wire, bit, self._guards[0])
                return b""
        return rows

    def on_instruction(
        self, name: Token, listed: Node, test: Token | None, text: Token | None
    ) -> None:
        key, targets = name.upper(), listed.children
        if key not in INSTRUCTIONS:
            raise unknown_gate(name, [known.lower() for known in INSTRUCTIONS])
        gate, signatures = INSTRUCTIONS[key]
        kinds = "".join(target.type[0].lower() for target in targets)
        if kinds not in signatures:
            wanted = " and ".join(_NOUNS[kind] for kind in signatures[0]) or "no target"
            wanted = f"{len(signatures[0])} qubits" if signatures[0].startswith("qq") else wanted
            raise Mistake(f"'{name}' takes {wanted}", name)
        if text is not None and key not in ("REGISTER", "INFO_TAG"):
            raise Mistake(f"'{name}' takes no text", text)
        if gate is not None:
            self._gate(gate, targets, self._guard(test), name)
        elif key in ("DEBUG_PRINT", "INFO_TAG"):
            self.operands.append(UNNAMED)
        else:
            self.repeats = False
            self._other(key, targets, test, text)

    def _gate(self, gate: str, targets: list[Token], guard: Guard, name: Token) -> None:
        qubits = [target for target in targets if target.type == "QUBIT"]
        require_distinct(wires := [self._wire(qubit) for qubit in qubits], qubits)
        angles = (Angle.pi(),) if gate == "gphase" else ()
        if gate == "p":
            angles, self._version_2 = (Angle(_exponent(targets[1])),), True
        if gate in ("p", "reset") and len(guard.rest) > 1:
            raise Mistake(f"phage does not read '{name}' under a sum of outcomes", name)
        step = Step(gate, tuple(wires), angles)
        steps = [step] if gate in CORE else parts(step) or ()  # version 1 has no CSWAP to write
        for condition in map(condition_of, guard.cases(gate)):
            for part in steps:
                self.scope.routine.append(*part, condition)

    def _other(
        self, key: str, targets: list[Token], test: Token | None, text: Token | None
    ) -> None:
        if (test is None) == (key == "PUSH_CONDITION") and not key.startswith(("BIT", "HMR")):
            raise Mistake(f"'{key}' takes {'no condition' if test else 'a condition, as in if b0'}")
        if key == "HMR":
            self._measure(self._wire(targets[0]), _number(targets[1]), self._guard(test))
        elif key.startswith("BIT"):
            self._compute(key, targets[0], self._guard(test).function)
        elif key.endswith("CONDITION"):
            kept = [*self._guards, self._guard(test)] if test else self._guards[:-1]
            self._guards = kept or self._guards
            self.scope = self._unguarded if len(self._guards) == 1 else self._guarded
        else:
            self._register(targets, text)

    def _measure(self, wire: int, bit: int, guard: Guard) -> None:
        if len(guard.rest) > 1:
            raise Mistake("phage does not read 'HMR' under a sum of outcomes")
        if not guard.rest:
            return
        own, old = outcomes.outcome(bit), self._values.get(bit)
        if guard.case and old is None:  # where it does not run, the bit keeps its first value
            self._read_unset.add(bit)
            self._refuse_input(bit)
        in_place = not guard.case or old in (None, own)
        if (
            bit in self._borrowed
            or not in_place
            or any(g.tests(bit) for g in (guard, *self._guards))
        ):
            place, self._bits = self._bits, self._bits + 1
            kept = outcomes.times(guard.function ^ ONE, old or ZERO)
            self._set(bit, outcomes.outcome(place) ^ kept)
        else:
            self._set(place := bit, own)
        for gate, into in (("h", None), ("measure", place), ("reset", None)):
            self.scope.routine.append(gate, (wire,), (), condition_of(guard.case), into)

    def _compute(self, key: str, target: Token, guard: Function) -> None:
        old = ZERO if guard == ONE and key != "BIT_INVERT" else self._value(target)
        change = {"BIT_INVERT": ONE, "BIT_STORE0": old, "BIT_STORE1": old ^ ONE}[key]
        self._set(_number(target), old ^ outcomes.times(guard, change))

    def _set(self, bit: int, value: Function) -> None:
        """`scope.bits` lists the bits that hold their own outcome, for which a line may repeat."""
        own = value == outcomes.outcome(bit)
        self._borrowed |= outcomes.variables(value) - {bit}
        if own:
            self.scope.bits[f"b{bit}"] = bit
        elif self.scope.bits.pop(f"b{bit}", None) is not None:
            self._unguarded.by_text.clear()
        self._values[bit] = value

    def _value(self, token: Token) -> Function:
        bit = _number(token)
        self.operands.append(~bit)
        self.repeats &= token in self.scope.bits
        if bit not in self._values:
            self._read_unset.add(bit)
            self._refuse_input(bit)
        return self._values.get(bit, ZERO)

    def _refuse_input(self, bit: int) -> None:
        if bit in self._register_bits and bit in self._read_unset:
            self.stop(f"phage does not read classical inputs, such as the register's bit b{bit}")

    def _guard(self, test: Token | None) -> Guard:
        guard = self._guards[-1]
        self.repeats &= len(self._guards) == 1
        return guard if test is None else guard.narrowed(self._value(test))

    def _wire(self, token: Token) -> int:
        wire = self.scope.wires[str(token)] = _number(token)
        self._wires = max(self._wires, wire + 1)
        self.operands.append(wire)
        return wire

    def _register(self, targets: list[Token], text: Token | None) -> None:
        *members, register = targets
        number = _number(register)
        self._members += [[] for _ in range(len(self._members), number + 1)]
        if text is not None:
            self._names[number], self._version_2 = unescaped(text), True
        for member in members:
            if any(other.type != member.type for other in self._members[number][:1]):
                raise Mistake("phage does not read registers of both qubits and bits", member)
            self._members[number].append(member)
            if member.type == "QUBIT":
                self._wire(member)
            else:
                self._register_bits.add(_number(member))
                self._refuse_input(_number(member))

    def _group(self, number: int) -> Group:
        places = tuple(map(_number, members := self._members[number]))
        of_bits = bool(members) and members[0].type == "BIT"
        name = self._names.get(number, f"r{number}")
        return Group(name, bits=places) if of_bits else Group(name, places)


def _number(token: Token) -> int:
    number = integer(token.update(value=token[1:]))
    limits.require(number + 1, limits.WIRES, f"{token.type.lower()}s")
    return number


def _exponent(token: Token) -> Fraction:
    if len(token) > 200:
        raise Mistake("this number is too long", token)
    return Fraction(token)
