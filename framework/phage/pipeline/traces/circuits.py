"""Circuits as a trace names and stores them, whatever the order of the gate table."""

from __future__ import annotations

import base64
import hashlib
import json
import zlib
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from phage.circuit import CODE, GATES, Angle, Circuit, Condition, Detail, Layout, Register
from phage.circuit.circuit import DETAIL, GATE, ROW_WIDTH
from phage.circuit.rewrites import COLUMNS, Rewrites, Table
from phage.circuit.soundness import malformation
from phage.support import limits

_NAMES = np.array([gate.name for gate in GATES], object)


def circuit_digest(circuit: Circuit) -> str:
    """Of the gates and the number of wires."""
    content = hashlib.sha256(f"{circuit.wires} {' '.join(_NAMES[circuit.rows[:, GATE]])}".encode())
    content.update(circuit.rows[:, 1:DETAIL].astype("<i4").tobytes())
    for place in circuit.rows[:, DETAIL].nonzero()[0].tolist():
        detail = _plain(circuit.details[circuit.rows[place, DETAIL]])
        content.update(json.dumps([place, *detail[:2], detail[2:]], default=int).encode())
    return content.hexdigest()[:32]


def packed(circuit: Circuit) -> dict[str, Any]:
    """Ready for JSON."""
    return {
        "qubits": circuit.layout.qubit_registers,
        "bits": circuit.layout.bit_registers,
        "gates": _NAMES.tolist(),
        "rows": _text(circuit.rows),
        "details": [_plain(detail) for detail in circuit.details],
    }


def unpacked(data: dict[str, Any], origin: Layout) -> Circuit:
    """On a layout that extends `origin`. Damage raises one of the usual errors of bad data."""
    qubits, bits = (tuple(Register(str(n), int(s)) for n, s in data[k]) for k in ("qubits", "bits"))
    layout = replace(origin, qubit_registers=qubits, bit_registers=bits)
    layout = replace(layout, ancillas=origin.ancillas + layout.wires - origin.wires)
    if not origin.wires <= layout.wires <= limits.WIRES or layout.bits < origin.bits:
        raise ValueError("a circuit has the wrong number of wires or bits")
    rows = _table(data["rows"], ROW_WIDTH)
    rows[:, GATE] = np.array([CODE.get(name, -1) for name in data["gates"]])[rows[:, GATE]]
    circuit = Circuit(layout, rows, tuple(_detail(*detail) for detail in data["details"]))
    if fault := malformation(circuit):
        raise ValueError(fault)
    return circuit


def packed_rewrites(rewrites: Rewrites) -> dict[str, str]:
    return {name: _text(table) for name, table in rewrites._asdict().items()}


def unpacked_rewrites(data: dict[str, str]) -> Rewrites:
    return Rewrites(**{name: _table(data[name], *columns) for name, columns in COLUMNS.items()})


def _text(table: Table) -> str:
    """Little-endian 32-bit columns, compressed, in base 64."""
    columns = np.asarray(table).T.astype("<i4").tobytes()
    return base64.b64encode(zlib.compress(columns, level=1)).decode()


def _table(text: str, *columns: int) -> Table:
    data = zlib.decompressobj().decompress(base64.b64decode(text), 4 * ROW_WIDTH * limits.GATES)
    return np.frombuffer(data, "<i4").reshape(*columns, -1).T.astype(np.int32, order="C")


def _plain(detail: Detail) -> list[Any]:
    return [[(str(angle.pis), str(angle.radians)) for angle in detail.angles], *detail[1:]]


def _detail(
    angles: list[list[str]], condition: Any, bit: int | None, label: str | None, wires: list[int]
) -> Detail:
    return Detail(
        tuple(Angle(Fraction(pis), Fraction(radians)) for pis, radians in angles),
        condition and Condition(tuple(map(int, condition[0])), int(condition[1])),
        bit and int(bit),
        label and str(label),
        tuple(map(int, wires)),
    )
