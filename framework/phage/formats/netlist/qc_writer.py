"""Writing .qc, in the few gates that every tool reads."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from phage.circuit import CODE, Circuit, Detail, Layout
from phage.circuit.circuit import DETAIL, GATE
from phage.circuit.lower import restrict
from phage.errors import InputError
from phage.formats.writing.angles import angle_text
from phage.formats.writing.lines import comment_lines, gate_lines, unique_names

_NAMES = {
    "h": "H",
    "x": "X",
    "z": "Z",
    "s": "S",
    "sdg": "S*",
    "t": "T",
    "tdg": "T*",
    "cx": "cnot",
    "ccx": "tof",
    "ccz": "Z",
}


def as_written(circuit: Circuit) -> Circuit:
    """A global phase and barriers, which change no outcome, are left out."""
    circuit = restrict(circuit, _NAMES)
    kept = ~np.isin(circuit.rows[:, GATE], (CODE["gphase"], CODE["barrier"]))
    circuit = circuit if kept.all() else replace(circuit, rows=circuit.rows[kept])
    _require_unitary(circuit)
    return circuit


def write_qc(circuit: Circuit) -> Iterator[str]:
    circuit = as_written(circuit)
    names = unique_names(_wire_names(circuit.layout), _repair)
    header = "".join(" ".join(line) + "\n" for line in _header(circuit.layout, names))
    return chain(
        comment_lines(circuit.layout, "#"),
        [header, "\nBEGIN\n"],
        gate_lines(circuit, names, " ", _wording),
        ["END\n"],
    )


def _require_unitary(circuit: Circuit) -> None:
    codes = circuit.rows[:, GATE]
    if (codes == CODE["opaque"]).any():
        raise InputError(".qc cannot hold opaque gates; write a .qasm file")
    conditioned = np.array([bool(detail.condition) for detail in circuit.details])
    measured = np.isin(codes, (CODE["measure"], CODE["reset"]))
    if measured.any() or conditioned[circuit.rows[:, DETAIL]].any():
        raise InputError(
            ".qc cannot hold measurements, resets or conditioned corrections; write a .qasm file, "
            "or optimise with --postselect or --ancillas 0 if the input has none"
        )


def _wording(gate: str, detail: Detail) -> tuple[str, str]:
    return (f"Rz({angle_text(detail.angles[0])}) " if gate == "p" else f"{_NAMES[gate]} "), "\n"


def _wire_names(layout: Layout) -> list[str]:
    numbered = [
        name if size == 1 else f"{name}{'_' * name[-1:].isdigit()}{index}"
        for name, size in layout.qubit_registers
        for index in range(size)
    ]
    return [*layout.wire_names, *numbered[len(layout.wire_names) :]]


def _repair(name: str) -> str:
    return re.sub(r"[\s,;#()'*^]", "_", name) or "_"


def _header(layout: Layout, names: list[str]) -> Iterator[tuple[str, ...]]:
    """Added ancillas are constants: left out of `.i` and `.o`, and 0 in `.c`."""
    renamed = dict(zip(layout.wire_names, names, strict=False))
    given = tuple(names[: layout.wires - layout.ancillas])
    lines = {".v": tuple(names), ".i": given} | ({".o": given} if layout.ancillas else {})
    for key, words in layout.header:
        lines[key] = tuple(renamed.get(w, w) if key in (".i", ".o") else _repair(w) for w in words)
    if ".c" in lines:
        lines[".c"] += ("0",) * layout.ancillas
    return ((key, *words) for key, words in lines.items())
