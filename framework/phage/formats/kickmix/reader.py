"""Reading kickmix.

Qubit k is wire k, and `HMR q b` is a Hadamard, a measurement and a reset. A circuit has no logic on
bits, so each bit of the file is followed as a function of the outcomes, and a gate that it controls
is conditioned on those. The same goes for classical inputs, whose logic is kept in the layout.
"""

from __future__ import annotations

import re
from dataclasses import replace
from fractions import Fraction
from struct import Struct

from lark import Token

from phage.circuit import CODE, Angle, Circuit, Detail, Layout, Register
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
from phage.support.collector import without_collection

_NOUNS = {"q": "a qubit", "b": "a bit", "r": "a register", "e": "an exponent"}
_BIT_TARGET = re.compile(
    r"(?i)\n[ \t]*+(?:(HMR)\s+q[0-9]+|(APPEND_TO_REGISTER)|BIT_\w+)\s+b([0-9]{1,7})\b"
)
_PLAIN = {
    (name, len(kinds[0])): CODE[gate]
    for name, (gate, kinds) in INSTRUCTIONS.items()
    if gate in CORE and set(kinds[0]) == {"q"}
}
_BIT = re.compile("b[0-9]{1,6}")
_ROW, _BARE = Struct("5i"), bytes(4)
_H, _MEASURE, _RESET = (CODE[name] for name in ("h", "measure", "reset"))


class KickmixReader(Reader):
    grammar = "kickmix"
    word = re.compile(r"(\S+)")
    repeatable = frozenset({"instruction"})
    keeps_trees = True

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self._wires = 0
        targets = _BIT_TARGET.findall(f"\n{text}")
        self._register_bits = {int(bit) for _, listed, bit in targets if listed}
        self._taken = self._register_bits | {int(bit) for measured, _, bit in targets if measured}
        computed = (int(bit) for *_, bit in targets if self._register_bits)
        self._bits = max([*self._taken, *computed], default=-1) + 1
        """Outcomes go to the bit of their own number, or past these if its old one is needed."""
        self._inputs: set[int] = set()
        self._derived: dict[Function, int] = {}
        self._open: set[int] = set()
        """The inputs that have not been overwritten, and the bits that are derived from them."""
        self._values: dict[int, Function] = {}
        self._borrowed: set[int] = set()
        """The outcomes that another bit's value has taken in."""
        self._guards = [Guard({}, ONE)]
        self._tail: bytes | None = None
        """How a row ends under the innermost of them, once that is known."""
        self._unguarded = scope = self.scope
        self._guarded = Scope(scope.routine, scope.wires, scope.bits)
        """The scope under a pushed condition, in which no line is remembered."""
        self._members: list[list[Token]] = []
        self._names: dict[int, str] = {}
        self._version_2 = False

    @classmethod
    def read(cls, text: str, name: str) -> Circuit:
        with without_collection():
            return signs.settled(super().read(text, name))

    def finish(self) -> Layout:
        for bit in self._register_bits:
            if self._values.get(bit, outcomes.outcome(bit)) != outcomes.outcome(bit):
                raise Mistake(f"phage does not read classical outputs, such as the computed b{bit}")
        groups = tuple(self._group(number) for number in range(len(self._members)))
        listed = {wire for group in groups for wire in group.wires}
        limits.require(self._bits, limits.WIRES, "bits")
        return replace(
            Layout.plain(self._wires),
            bit_registers=tuple(Register(f"b{bit}", 1) for bit in range(self._bits)),
            inputs=tuple(sorted(self._inputs)),
            derived=tuple((bit, function) for function, bit in self._derived.items()),
            groups=groups,
            header=(VERSION_2,) * self._version_2,
            zeros=tuple(wire for wire in range(self._wires) if listed and wire not in listed),
        )

    def recall(self, text: str) -> bytes | None:
        """A line that is too plain to be wrong is read without Lark."""
        case, rest = self._guards[-1]
        if (
            self._tail
            and len(rows := self._unguarded.by_text.get(text, b"")) == 20
            and rows[16:] == _BARE
        ):
            return rows[:16] + self._tail
        if rest != ONE or not (words := text.split()):
            return None
        name, *targets = words
        if is_tested := len(targets) > 1 and targets[-2] == "if":
            if (bit := self.scope.bits.get(targets[-1])) is None or bit in case:
                return None
            case, targets = case | {bit: 1}, targets[:-2]
        if not targets and name == ("PUSH_CONDITION" if is_tested else "POP_CONDITION"):
            self._nest(Guard(case, ONE) if is_tested else None)
            return b""
        if name == "HMR" and len(targets) == 2:
            return self._recalled_measurement(targets[0], targets[1], Guard(case, ONE))
        code, wires = (
            _PLAIN.get((name, len(targets))),
            [self.scope.wires.get(t, -1) for t in targets],
        )
        if code is None or -1 in wires or len(set(wires)) < len(wires):
            return None
        row = _ROW.pack(code, *[*wires, -1, -1][:3], 0)
        if not is_tested:
            self._unguarded.keep(text, row)
        if not case:
            return row
        tail = _ROW.pack(
            0, 0, 0, 0, self.scope.routine.detail_index(Detail((), condition_of(case)))
        )[16:]
        self._tail = self._tail if is_tested else tail
        return row[:16] + tail

    def _recalled_measurement(self, qubit: str, name: str, guard: Guard) -> bytes | None:
        if qubit not in self.scope.wires or not _BIT.fullmatch(name):
            return None
        if guard.case and int(name[1:]) in self._values:
            return None
        self._measure(self.scope.wires[qubit], int(name[1:]), guard)
        return b""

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
            self._nest(self._guard(test) if test else None)
        else:
            self._register(targets, text)

    def _nest(self, pushed: Guard | None) -> None:
        self._guards = [*self._guards, pushed] if pushed else self._guards[:-1] or self._guards
        self.scope, self._tail = self._unguarded if len(self._guards) == 1 else self._guarded, None

    def _measure(self, wire: int, bit: int, guard: Guard) -> None:
        if len(guard.rest) > 1:
            raise Mistake("phage does not read 'HMR' under a sum of outcomes")
        if not guard.rest:
            return
        if guard.case:  # where it does not run, the bit keeps its value
            self._held(bit)
        own, old = outcomes.outcome(bit), self._values.get(bit)
        in_place = not guard.case or old in (None, own)
        is_tested = old is not None and any(g.tests(bit) for g in (guard, *self._guards))
        if bit in self._borrowed or not in_place or is_tested:
            place, self._bits = self._bits, self._bits + 1
            kept = outcomes.times(guard.function ^ ONE, old or ZERO)
            self._set(bit, outcomes.outcome(place) ^ kept)
        else:
            self._set(place := bit, own)
            self._open.discard(bit)
        routine, condition = self.scope.routine, condition_of(guard.case)
        plain, into = (routine.detail_index(Detail((), condition, b)) for b in (None, place))
        for code, detail in ((_H, plain), (_MEASURE, into), (_RESET, plain)):
            routine.extend_packed(_ROW.pack(code, wire, -1, -1, detail))

    def _compute(self, key: str, target: Token, guard: Function) -> None:
        old = ZERO if guard == ONE and key != "BIT_INVERT" else self._value(target)
        change = {"BIT_INVERT": ONE, "BIT_STORE0": old, "BIT_STORE1": old ^ ONE}[key]
        self._set(_number(target), old ^ outcomes.times(guard, change))

    def _set(self, bit: int, value: Function) -> None:
        """`scope.bits` lists the bits that hold their own outcome, for which a line may repeat."""
        own = value == outcomes.outcome(bit)
        self._values[bit] = value
        if own:
            self._unguarded.bits[f"b{bit}"] = bit
            return
        self._borrowed |= outcomes.variables(value) - {bit}
        if self._unguarded.bits.pop(f"b{bit}", None) is not None:
            self._unguarded.by_text.clear()

    def _value(self, token: Token) -> Function:
        bit = _number(token)
        self.operands.append(~bit)
        self.repeats &= token in self.scope.bits
        return self._held(bit)

    def _held(self, bit: int) -> Function:
        """A register's bit that is read before it is written is an input."""
        if bit in self._register_bits and bit not in self._values:
            self._inputs.add(bit)
            self._open.add(bit)
            self._set(bit, outcomes.outcome(bit))
        return self._values.get(bit, ZERO)

    def _tested(self, bit: int, value: Function) -> Function:
        """A function of several inputs gets a bit of its own, or a carry's would be enormous."""
        if not self._open or len(named := outcomes.variables(value)) < 2 or not named <= self._open:
            return value
        if (function := value - ONE) not in self._derived:
            if bit in self._taken:
                bit, self._bits = self._bits, self._bits + 1
            self._derived[function] = bit
            self._taken.add(bit)
            self._open.add(bit)
        return outcomes.outcome(self._derived[function]) ^ (value & ONE)

    def _guard(self, test: Token | None) -> Guard:
        guard = self._guards[-1]
        self.repeats &= len(self._guards) == 1
        return (
            guard
            if test is None
            else guard.narrowed(self._tested(_number(test), self._value(test)))
        )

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
            elif _number(member) not in self._register_bits:
                raise Mistake("write this bit's number plainly, on a line of its own", member)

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
