"""What the calls of a QIR program do: gates, measurements and records of its output."""

from __future__ import annotations

import math
from dataclasses import replace

from phage.circuit import CODE, GATES, Angle, Circuit, CircuitBuilder, Condition, Layout, Register
from phage.circuit.definitions import Step
from phage.circuit.layout import Record
from phage.errors import InputError
from phage.formats.qir.values import Pointer, Value, chosen, known, settled, word
from phage.formats.reading import outcomes
from phage.formats.reading.conditions import Case, condition_of
from phage.formats.reading.outcomes import ONE, ZERO, Function, Guard
from phage.support import limits

_PLAIN = ("h", "x", "y", "z", "s", "t", "sx", "cx", "cy", "cz", "ccx", "swap", "reset")
GATE_CALLS = {
    **{f"{gate}__body": gate for gate in (*_PLAIN, "rx", "ry", "rz", "rxx", "rzz")},
    **{f"{gate}__adj": f"{gate}dg" for gate in ("s", "t", "sx")},
}
_READ = GATE_CALLS | {"cnot__body": "cx", "ryy__body": "rxx"}
_MEASUREMENTS = ("m__body", "mz__body", "mresetz__body")
_IGNORED = ("initialize", "begin_parallel", "end_parallel")
RECORDED = {"tuple": "i64", "array": "i64", "result": "ptr", "bool": "i1", "int": "i64"}
RECORDED |= {"double": "double"}
QIS, RT = "__quantum__qis__", "__quantum__rt__"


class Runtime:
    """Each measurement makes a new variable, which lives in the bit of its result's number.

    If it is still needed after that result is measured again, it gets a bit of its own instead.
    """

    def __init__(self, wires: int, results: int) -> None:
        self._builder, self._wires, self._results = CircuitBuilder(), wires, results
        self._homes: list[int] = []
        self._latest: dict[int, int] = {}
        self._values: dict[int, Function] = {}
        self._moved: set[int] = set()
        self._fixed: set[int] = set()
        """The variables that share a bit, since a conditioned measurement may leave it as it is."""
        self._records: list[Record] = []

    def call(self, name: str, kinds: list[str], given: list[Value], guard: Guard) -> Value:
        key = name.removeprefix(QIS).removeprefix(RT)
        if kinds != _signature(name, key):
            raise InputError(f"{name} takes ({', '.join(_signature(name, key))})")
        if key in _READ:
            self._gate(key, given, guard)
        elif key in _MEASUREMENTS:
            self._measure(self._wire(given[0]), self._result(given[1]), guard)
            if key == "mresetz__body":
                self._gate("reset__body", given[:1], guard)
        elif key.startswith("read_result"):
            return settled([self._value(given[0])])
        elif key == "write_result":
            old = [self._values.get(result := self._result(given[1]), ZERO)]
            self._values[result] = word(chosen(guard.function, given[0], old, 1), 1)[0]
        elif key == "barrier__body":
            self._builder.append("barrier", range(self._wires))
        elif key not in _IGNORED:
            self._record(key.removesuffix("_record_output"), given[0], given[1], guard)
        return None

    def finish(self) -> Circuit:
        for record in self._records:
            for bit in record.bits:
                self._use(bit)
        numbers = list(self._homes)
        for place, variable in enumerate(sorted(self._moved)):
            numbers[variable] = self._results + place
        limits.require(bits := self._results + len(self._moved), limits.WIRES, "bits")
        records = tuple(_renumbered(record, numbers) for record in self._records)
        layout = replace(
            Layout.plain(self._wires),
            bit_registers=tuple(Register(f"result{bit}", 1) for bit in range(bits)),
            zeros=tuple(range(self._wires)),
            results=tuple(sorted({bit for record in records for bit in record.bits})),
            records=records,
        )
        details = [
            d._replace(
                condition=_on(d.condition, numbers), bit=None if d.bit is None else numbers[d.bit]
            )
            for d in self._builder.details
        ]
        builder = CircuitBuilder()
        builder.extend(self._builder.rows(), details)
        return builder.build(layout)

    def _gate(self, key: str, given: list[Value], guard: Guard) -> None:
        count = GATES[CODE[gate := _READ[key]]].angles
        if not all(math.isfinite(known(angle, float, "an angle")) for angle in given[:count]):
            raise InputError("an angle must be finite")
        step = Step(
            gate, tuple(map(self._wire, given[count:])), tuple(map(Angle.of, given[:count]))
        )
        turned = step.wires if key == "ryy__body" else ()
        steps = [*(Step("sdg", (w,)) for w in turned), step, *(Step("s", (w,)) for w in turned)]
        for case in guard.cases(gate):
            for part in steps:
                self._builder.append(*part, self._condition(case))
        limits.require(len(self._builder), limits.GATES, "gates")

    def _measure(self, wire: int, result: int, guard: Guard) -> None:
        self._homes.append(result)
        new, old = len(self._homes) - 1, self._latest.get(result)
        if guard.function != ONE:
            if self._values.get(result, ZERO) != (ZERO if old is None else outcomes.outcome(old)):
                raise InputError(
                    "phage does not read a conditioned measurement of a written result"
                )
            self._fixed |= set() if old is None else {old, new}
        for case in guard.cases("measure"):
            self._builder.append("measure", (wire,), (), self._condition(case), new)
            self._latest[result], self._values[result] = new, outcomes.outcome(new)

    def _record(self, kind: str, value: Value, label: bytes | None, guard: Guard) -> None:
        if guard.function != ONE:
            raise InputError("phage does not read output that is recorded only for some outcomes")
        if kind == "result":
            value = [self._value(value)]
        elif kind != "double":
            value = word(value if kind in ("bool", "int") else known(value, int, "a length"), 64)
        value = known(value, float, "a recorded double") if kind == "double" else tuple(value)
        self._records.append(Record(kind, label, value[:1] if kind == "bool" else value))

    def _value(self, pointer: Value) -> Function:
        if (result := self._result(pointer)) not in self._values:  # a bit that stays 0
            self._latest[result], self._values[result] = (
                len(self._homes),
                outcomes.outcome(len(self._homes)),
            )
            self._homes.append(result)
        return self._values[result]

    def _condition(self, case: Case) -> Condition | None:
        for variable in case:
            self._use(variable)
        return condition_of(case)

    def _use(self, variable: int) -> None:
        if self._latest[self._homes[variable]] != variable:
            if variable in self._fixed:
                raise InputError(
                    "phage cannot keep a result's old value past a conditioned measurement"
                )
            self._moved.add(variable)

    def _wire(self, pointer: Value) -> int:
        self._wires = max(self._wires, (wire := _number(pointer, "qubit")) + 1)
        return wire

    def _result(self, pointer: Value) -> int:
        self._results = max(self._results, (result := _number(pointer, "result")) + 1)
        return result


def _signature(name: str, key: str) -> list[str]:
    if key in _READ:
        gate = GATES[CODE[_READ[key]]]
        return ["double"] * gate.angles + ["ptr"] * (gate.wires or 0)
    if key.endswith("_record_output") and (kind := RECORDED.get(key.partition("_record")[0])):
        return [kind, "ptr"]
    if key in _MEASUREMENTS or key == "write_result":
        return ["i1" if key == "write_result" else "ptr", "ptr"]
    if key in ("initialize", "read_result", "read_result__body"):
        return ["ptr"]
    if key in (*_IGNORED, "barrier__body"):
        return []
    advice = "; compile for the base or the adaptive profile" * name.startswith(RT)
    raise InputError(f"phage does not read calls of {name}{advice}")


def _number(pointer: Value, what: str) -> int:
    if known(pointer, Pointer, f"which {what} this is").base is not None:
        raise InputError(f"an address in memory is no {what}")
    limits.require(pointer.offset + 1, limits.WIRES, f"{what}s")
    return int(pointer.offset)


def _on(condition: Condition | None, numbers: list[int]) -> Condition | None:
    bits, value = condition or ((), 0)
    return condition_of({numbers[bit]: value >> place & 1 for place, bit in enumerate(bits)})


def _renumbered(record: Record, numbers: list[int]) -> Record:
    if isinstance(record.value, float):
        return record
    bits = (frozenset(frozenset(numbers[v] for v in term) for term in f) for f in record.value)
    return record._replace(value=tuple(bits))
