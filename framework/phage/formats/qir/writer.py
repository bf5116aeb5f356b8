"""Writing QIR. Bit k is result k, and the profile is the base one if the circuit keeps to it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial, reduce
from itertools import groupby
from typing import Any

import numpy as np
import pyqir

from phage.circuit import CODE, Angle, Circuit, Layout, Operation
from phage.circuit.circuit import DETAIL, GATE, case_of
from phage.circuit.layout import Record
from phage.circuit.lower import cczs_as_toffolis, restrict
from phage.circuit.rows import is_conditioned, is_gate, part, without
from phage.errors import InputError
from phage.formats.qir.code import kind_of
from phage.formats.qir.reader import BASE_PROFILE
from phage.formats.qir.runtime import GATE_CALLS, QIS, RECORDED, RT
from phage.formats.qir.values import settled, word
from phage.formats.reading import outcomes
from phage.formats.reading.outcomes import Function
from phage.formats.writing.lines import comment_lines, refuse_opaque

_CALLS = {gate: call for call, gate in GATE_CALLS.items() if gate not in ("sx", "sxdg", "cy")}
_CAPABILITIES = {
    "int": 'i32 5, !"int_computations", !{!"i64"}',
    "double": 'i32 5, !"float_computations", !{!"double"}',
    "result": 'i32 1, !"writable_results", i1 true',
}
"""What it takes to record a value of each kind that is not simply a measured result."""
_LEAVES_BASE = (
    "the input had QIR's base profile, but the output needs the adaptive one; "
    "--to qir-base keeps to the base profile"
)


def as_written(circuit: Circuit) -> Circuit:
    """Without barriers or a global phase, and with its angles as doubles."""
    circuit = cczs_as_toffolis(restrict(circuit, {*_CALLS, "ccz", "p"}))
    circuit = without(circuit, "gphase", "barrier")
    refuse_opaque(circuit, "QIR")
    layout, rows = circuit.layout, circuit.rows.copy()
    rows[is_gate(rows, "p"), GATE] = CODE["rz"]
    details = (
        d._replace(angles=tuple(Angle.of(float(a)) for a in d.angles)) for d in circuit.details
    )
    layout = replace(layout, records=_records(layout))
    circuit = Circuit(layout, rows, tuple(details))
    if _is_base(circuit):
        return part(circuit, np.argsort(is_gate(rows, "measure"), kind="stable"))
    notices = (_LEAVES_BASE,) * (
        BASE_PROFILE in layout.header and _LEAVES_BASE not in layout.notices
    )
    return replace(circuit, layout=replace(layout, notices=layout.notices + notices))


def as_written_base(circuit: Circuit) -> Circuit:
    if not _is_base(circuit := as_written(circuit)):
        raise InputError(
            "QIR's base profile cannot hold resets, conditions, computed outputs or gates after a "
            "measurement; use --to qir"
        )
    return circuit


def write(circuit: Circuit) -> Iterator[str]:
    circuit = as_written(circuit)
    yield from comment_lines(circuit.layout, ";")
    yield str(_Writer(circuit).module)


def write_base(circuit: Circuit) -> Iterator[str]:
    return write(as_written_base(circuit))


def write_bitcode(circuit: Circuit) -> Iterator[str]:
    yield _Writer(as_written(circuit)).module.bitcode.decode("latin-1")


def write_base_bitcode(circuit: Circuit) -> Iterator[str]:
    return write_bitcode(as_written_base(circuit))


def _records(layout: Layout) -> tuple[Record, ...]:
    """The input's own, if they need nothing but results. Otherwise one array of the results."""
    bits = range(layout.bits) if layout.results is None else layout.results
    if layout.records and {bit for record in layout.records for bit in record.bits} == {*bits}:
        return layout.records
    each = (Record("result", f"r{bit}".encode(), (outcomes.outcome(bit),)) for bit in bits)
    return Record("array", b"results", tuple(word(len(bits), 64))), *each


def _is_base(circuit: Circuit) -> bool:
    rows = circuit.rows
    if is_conditioned(circuit).any() or is_gate(rows, "reset").any():
        return False
    last = np.zeros(circuit.wires + 1, np.intp)
    np.maximum.at(last, rows[:, 1:DETAIL], np.arange(len(rows))[:, None])
    places = np.flatnonzero(is_gate(rows, "measure"))
    is_plain = all(
        r.kind in ("tuple", "array") or _result_of(r) is not None for r in circuit.layout.records
    )
    is_once = len({operation.bit for operation in part(circuit, places)}) == len(places)
    return is_plain and is_once and bool((last[rows[places, 1]] == places).all())


def _result_of(record: Record) -> int | None:
    """The bit, if the record is of one bit as it was measured."""
    bit = min(record.bits, default=0)
    return bit if (record.kind, record.value) == ("result", (outcomes.outcome(bit),)) else None


def _flags(records: tuple[Record, ...]) -> str:
    """As text, since PyQIR cannot build the lists among them."""
    kinds = {record.kind for record in records if _result_of(record) is None}
    flags = [
        'i32 1, !"qir_major_version", i32 2',
        f'i32 7, !"qir_minor_version", i32 {int("result" in kinds)}',
        'i32 1, !"dynamic_qubit_management", i1 false',
        'i32 1, !"dynamic_result_management", i1 false',
        *(flag for kind, flag in _CAPABILITIES.items() if kind in kinds),
    ]
    nodes = {f"!{number}": flag for number, flag in enumerate(flags)}
    lines = (f"{name} = !{{{flag}}}\n" for name, flag in nodes.items())
    return f"!llvm.module.flags = !{{{', '.join(nodes)}}}\n{''.join(lines)}"


class _Writer:
    def __init__(self, circuit: Circuit) -> None:
        context = pyqir.Context()
        self.module = pyqir.Module.from_ir(context, _flags(circuit.layout.records), "phage")
        self._types = {f"i{width}": pyqir.IntType(context, width) for width in (1, 64)} | {
            "void": pyqir.Type.void(context),
            "double": pyqir.Type.double(context),
            "ptr": pyqir.qubit(context, 0).type,
        }
        self._address = cache(partial(pyqir.qubit, context))
        self._declared, self._builder = cache(self._function), pyqir.Builder(context)
        self._results = circuit.layout.bits
        entry = self._function("ENTRYPOINT__main", "i64")
        self._builder.insert_at_end(pyqir.BasicBlock(context, "entry", entry))
        self._call(f"{RT}initialize", self._address(0))
        self._gates(circuit)
        for record in circuit.layout.records:
            self._record(record)
        self._builder.ret(self._constant("i64", 0))
        self._describe(entry, circuit)

    def _gates(self, circuit: Circuit) -> None:
        """A condition is tested again after each measurement, which may have changed its bits."""
        runs = np.cumsum(np.roll(is_gate(circuit.rows, "measure"), 1) & is_conditioned(circuit))
        for (_, condition), run in groupby(
            zip(runs.tolist(), circuit, strict=True), lambda pair: (pair[0], pair[1].condition)
        ):
            apply = partial(self._apply, [operation for _, operation in run])
            for bit, value in case_of(condition).items():
                apply = partial(self._branch, bit, value, apply)
            apply()

    def _branch(self, bit: int, value: int, body: Any) -> None:
        self._builder.if_(self._read(bit), **{"true" if value else "false": body})

    def _apply(self, operations: list[Operation]) -> None:
        for gate, wires, angles, _, bit, _ in operations:
            numbers = [self._constant("double", float(angle)) for angle in angles]
            addresses = map(self._address, wires if bit is None else (*wires, bit))
            self._call(QIS + _CALLS.get(gate, "m__body"), *numbers, *addresses)

    def _record(self, record: Record) -> None:
        if isinstance(record.value, float):
            value = self._constant("double", record.value)
        elif (bit := _result_of(record)) is not None:
            value = self._address(bit)
        elif record.kind == "result":
            value, self._results = self._address(self._results), self._results + 1
            self._call(f"{RT}write_result", self._truth(record.value[0]), value)
        else:
            value = self._integer(RECORDED[record.kind], record.value)
        label = record.label is not None and pyqir.global_byte_string(self.module, record.label)
        self._call(f"{RT}{record.kind}_record_output", value, label or self._address(0))

    def _integer(self, kind: str, bits: tuple[Function, ...]) -> Any:
        if isinstance(number := settled(list(bits)), int):
            return self._constant(kind, number)
        if kind == "i1":
            return self._truth(bits[0])
        build = self._builder
        wide = ((k, build.zext(self._truth(f), self._types[kind])) for k, f in enumerate(bits) if f)
        return reduce(build.or_, (build.shl(bit, self._constant(kind, k)) for k, bit in wide))

    def _truth(self, function: Function) -> Any:
        one, zero = self._constant("i1", 1), self._constant("i1", 0)
        terms = (map(self._read, term) for term in outcomes.in_order(function))
        return reduce(self._builder.xor, (reduce(self._builder.and_, t, one) for t in terms), zero)

    def _read(self, bit: int) -> Any:
        return self._call(f"{RT}read_result", self._address(bit), returns="i1")

    def _constant(self, kind: str, value: float) -> Any:
        return pyqir.const(self._types[kind], value)

    def _call(self, name: str, *arguments: Any, returns: str = "void") -> Any:
        kinds = (kind_of(argument.type) for argument in arguments)
        return self._builder.call(self._declared(name, returns, *kinds), arguments)

    def _function(self, name: str, returns: str, *kinds: str) -> pyqir.Function:
        kind = pyqir.FunctionType(self._types[returns], [self._types[one] for one in kinds])
        function = pyqir.Function(kind, pyqir.Linkage.EXTERNAL, name, self.module)
        if name.endswith(("__m__body", "__reset__body")):
            pyqir.add_string_attribute(function, "irreversible")
        return function

    def _describe(self, entry: pyqir.Function, circuit: Circuit) -> None:
        for name, value in {
            "entry_point": None,
            "output_labeling_schema": None,
            "qir_profiles": "base_profile" if _is_base(circuit) else "adaptive_profile",
            "required_num_qubits": str(circuit.wires),
            "required_num_results": str(self._results),
        }.items():
            pyqir.add_string_attribute(entry, name, value)
