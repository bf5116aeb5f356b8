"""Writing kickmix: version 1 unless version 2, with its `Z_POW` and names, is asked for or read."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain

import numpy as np

from phage.circuit import CODE, GATES, Angle, Circuit, Detail, Layout
from phage.circuit.circuit import DETAIL, GATE
from phage.circuit.layout import Group, spans
from phage.circuit.lower import CORE, restrict
from phage.circuit.rows import is_gate, part, without
from phage.errors import InputError, LostPhaseError
from phage.formats.kickmix import signs
from phage.formats.kickmix.cliffords import as_toffolis
from phage.formats.kickmix.hadamards import ADVICE, without_hadamards
from phage.formats.kickmix.instructions import INSTRUCTIONS, VERSION_2, escaped
from phage.formats.reading.outcomes import in_order
from phage.formats.writing.angles import angle_text
from phage.formats.writing.lines import comment_lines, gate_lines, refuse_opaque

_NAMES = {gate: name for name, (gate, _) in INSTRUCTIONS.items() if gate in CORE}
_NAMES |= {"measure": "HMR"}
_ROTATIONS = ("p", "s", "sdg", "t", "tdg")
_FINEST = 1 << 127


def as_written(circuit: Circuit) -> Circuit:
    """Barriers are left out, and so is any global phase but a sign."""
    if signs.is_settled(circuit):
        return circuit
    circuit = _with_signs_alone(without(restrict(circuit, {*_NAMES, "h"}), "barrier"))
    refuse_opaque(circuit, ".kmx")
    _check_rotations(circuit)
    return signs.settled(signs.with_even_signs(_classical(circuit)))


def as_written_2(circuit: Circuit) -> Circuit:
    header = tuple(dict.fromkeys((*circuit.layout.header, VERSION_2)))
    return as_written(replace(circuit, layout=replace(circuit.layout, header=header)))


def with_phase_of(written: Circuit, original: Circuit) -> Circuit:
    """If kickmix cannot hold the original, the sign on all zeros is taken to be +1."""
    if written.rows is original.rows:
        return written
    try:
        reference: Circuit | None = as_written(original)
    except InputError:
        reference = None
    written = signs.with_signs_of(written, reference)
    if signs.is_settled(original) and signs.are_flipped(written, original):
        raise LostPhaseError(
            ".kmx cannot hold it with the input's signs, which depend on too many bits to be "
            "worked out; OpenQASM 3 needs none"
        )
    return signs.settled(written)


def write(circuit: Circuit) -> Iterator[str]:
    circuit = as_written(circuit)
    layout = circuit.layout
    measured = is_gate(circuit.rows, "measure")
    body = part(circuit, ~(np.roll(measured, 1) | np.roll(measured, -1)))  # HMR is all three
    lines = gate_lines(body, [f"q{wire}" for wire in range(layout.wires)], " ", _wording)
    return chain(comment_lines(layout, "#"), _registers(layout), _derivations(layout), lines)


def write_2(circuit: Circuit) -> Iterator[str]:
    return write(as_written_2(circuit))


def _classical(circuit: Circuit) -> Circuit:
    try:
        return without_hadamards(circuit)
    except InputError:
        if (rewritten := as_toffolis(circuit)) is None:
            raise
        return signs.with_sign(rewritten, negative=False)


def _with_signs_alone(circuit: Circuit) -> Circuit:
    if not (phases := is_gate(circuit.rows, "gphase")).any():
        return circuit
    is_sign = np.array([bool(d.angles) and d.angles[0].eighths == 4 for d in circuit.details])
    dropped = phases & ~is_sign[circuit.rows[:, DETAIL]]
    total = sum((o.angles[0] for o in part(circuit, dropped) if not o.condition), Angle())
    circuit = part(circuit, ~dropped)
    return signs.negated(circuit) if total.eighths == 4 else circuit


def _check_rotations(circuit: Circuit) -> None:
    rows = circuit.rows[is_gate(circuit.rows, *_ROTATIONS)]
    if len(rows) and VERSION_2 not in circuit.layout.header:
        raise InputError(
            f".kmx cannot hold the gate '{GATES[rows[0, GATE]].name}'; {ADVICE}. A gate with "
            "many controls may need --ancillas, and --to kmx2 holds rotations about Z"
        )
    for index in np.unique(rows[:, DETAIL]).tolist():
        for angle in circuit.details[index].angles:
            if angle.radians or _FINEST % angle.pis.denominator:
                raise InputError(
                    f".kmx holds only rotations by multiples of pi/2^127, not {angle_text(angle)}"
                )


def _registers(layout: Layout) -> Iterator[str]:
    """Added ancillas are in no register, which is how kickmix has its work qubits.

    kickmix 1.0 refuses a file with a comment after `REGISTER`, so a name gets a line of its own.
    """
    given = layout.wires - layout.ancillas
    own = [
        Group(name, (*span,)) for name, span in spans(layout.qubit_registers) if span.stop <= given
    ]
    own += [
        Group(name, (), (*span,))
        for name, span in spans(layout.bit_registers)
        if span.start in layout.open_bits
    ]
    if layout.wire_names:
        yield f"# wires: {' '.join(layout.wire_names)}\n"
    for number, (name, wires, bits) in enumerate(layout.groups or own):
        members = [*(f"q{wire}" for wire in wires), *(f"b{bit}" for bit in bits)]
        label = f" {escaped(name)}" * (name != f"r{number}")
        if label and VERSION_2 not in layout.header:
            yield f"# r{number} is{label}\n"
            label = ""
        yield from (f"APPEND_TO_REGISTER {member} r{number}\n" for member in members)
        yield f"REGISTER r{number}{label}\n"


def _derivations(layout: Layout) -> Iterator[str]:
    for bit, function in layout.derived:
        for *others, last in in_order(function):
            yield from (f"PUSH_CONDITION if b{other}\n" for other in others)
            yield f"BIT_INVERT b{bit} if b{last}\n" + "POP_CONDITION\n" * len(others)


def _wording(gate: str, detail: Detail) -> tuple[str, str]:
    """An instruction tests one bit for 1. Others go on the stack, inverted if they must be 0."""
    bits, value = detail.condition or ((), 0)
    inversions = "".join(f"BIT_INVERT b{bit}\n" for k, bit in enumerate(bits) if not value >> k & 1)
    pushes = "".join(f"PUSH_CONDITION if b{bit}\n" for bit in bits[:-1])
    head = f"{_NAMES.get(gate, 'Z_POW')}{' ' * (gate != 'gphase')}"
    tail = "" if detail.bit is None else f" b{detail.bit}"
    if gate in _ROTATIONS:
        angle = detail.angles[0] if gate == "p" else Angle.pi(GATES[CODE[gate]].eighths or 0, 4)
        tail = f" {_exponent_text(angle.pis % 2)}"
    tail += "".join(f" if b{bit}" for bit in bits[-1:])
    return inversions + pushes + head, f"{tail}\n" + "POP_CONDITION\n" * len(bits[:-1]) + inversions


def _exponent_text(exponent: Fraction) -> str:
    """Every digit of a dyadic number below 2."""
    places = max(exponent.denominator.bit_length() - 1, 1)
    digits = f"{int(exponent * 10**places):0{places + 1}}"
    return f"{digits[0]}.{digits[1:]}"
