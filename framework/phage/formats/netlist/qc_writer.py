"""Writing .qc, in the forms that both PyZX and Feynman read.

Their readers are strict. Names are letters and digits, comments come first, and the only lines of
the header are `.v`, `.i` and `.o`. PyZX also takes BEGIN or END anywhere for the keyword.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from phage.circuit import Angle, Circuit, Detail, Layout
from phage.circuit.lower import restrict
from phage.circuit.rows import is_conditioned, is_gate, without
from phage.errors import InputError
from phage.formats.netlist.constants import constants
from phage.formats.writing.angles import angle_text
from phage.formats.writing.lines import comment_lines, gate_lines, refuse_opaque
from phage.formats.writing.names import unique_names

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
_KEYWORD = re.compile("BEGIN|END")
_FORBIDDEN = re.compile("[^A-Za-z0-9]")


def as_written(circuit: Circuit) -> Circuit:
    """A global phase and barriers, which change no outcome, are left out."""
    circuit = without(restrict(circuit, _NAMES), "gphase", "barrier")
    refuse_opaque(circuit, ".qc")
    if is_gate(circuit.rows, "measure", "reset").any() or is_conditioned(circuit).any():
        raise InputError(
            ".qc cannot hold measurements, resets or conditioned corrections; write a .qasm file, "
            "or optimise with --postselect or --ancillas 0 if the input has none"
        )
    return circuit


def write_qc(circuit: Circuit) -> Iterator[str]:
    circuit = as_written(circuit)
    layout = circuit.layout
    names = unique_names(_wire_names(layout), _repair, joint="x")
    comments = map(_without_keywords, chain(comment_lines(layout, "#"), _remarks(layout, names)))
    header = "".join(" ".join(line) + "\n" for line in _header(layout, names))
    body = gate_lines(circuit, names, " ", _wording)
    return chain(comments, [header, "\nBEGIN\n"], body, ["END\n"])


def _wording(gate: str, detail: Detail) -> tuple[str, str]:
    return (f"Rz({_angle_text(detail.angles[0])}) " if gate == "p" else f"{_NAMES[gate]} "), "\n"


def _angle_text(angle: Angle) -> str:
    """Feynman wants a dyadic angle as `-3pi/2^3`."""
    top, bottom = angle.pis.as_integer_ratio()
    if angle.radians or bottom.bit_count() > 1:
        return angle_text(angle)
    return f"{'-' * (top < 0)}{abs(top) if abs(top) != 1 else ''}pi/2^{bottom.bit_length() - 1}"


def _wire_names(layout: Layout) -> list[str]:
    numbered = [
        name if size == 1 else f"{name}{'x' * name[-1:].isdigit()}{index}"
        for name, size in layout.qubit_registers
        for index in range(size)
    ]
    return [*layout.wire_names, *numbered[len(layout.wire_names) :]]


def _without_keywords(text: str) -> str:
    return _KEYWORD.sub(lambda match: match[0].title(), text)


def _repair(name: str) -> str:
    return _without_keywords(_FORBIDDEN.sub("", name)) or "w"


def _header(layout: Layout, names: list[str]) -> Iterator[tuple[str, ...]]:
    """A wire that `.i` leaves out is 0 to every reader, so one that starts as 1 is listed there."""
    given = range(layout.wires - layout.ancillas)
    zeros, outputs = {*layout.zeros, *layout.initialised}, dict(layout.header).get(".o")
    yield ".v", *names
    yield ".i", *(names[wire] for wire in given if wire not in zeros)
    if outputs is not None:
        renamed = dict(zip(layout.wire_names, names, strict=False))
        yield ".o", *(renamed[name] for name in outputs if name in renamed)
    elif layout.ancillas:
        yield ".o", *names[: len(given)]


def _remarks(layout: Layout, names: list[str]) -> Iterator[str]:
    """What the input said in names and lines that cannot be written."""
    pairs = zip(layout.wire_names, names, strict=False)
    if renamed := [f"{new} is {old}" for old, new in pairs if old != new]:
        yield f"# renamed: {', '.join(renamed)}\n"
    if ones := [names[wire] for wire, one in (constants(layout) or {}).items() if one]:
        yield f"# constant 1: {' '.join(ones)}\n"
    for key, words in layout.header:
        if key in (".ol", ".ov"):
            yield f"# {key} {' '.join(words)}\n"
