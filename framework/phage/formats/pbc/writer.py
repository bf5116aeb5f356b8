"""Writing Pauli-based circuits for lattice surgery, in tzap's exchange format (.pbc).

Every Clifford is moved to the end. If C is the product of those so far, a rotation or measurement
about Z on wire q becomes one about the Pauli product C†·Z_q·C. The last lines state C itself.

tzap's format has no conditions. `pbc-if` adds them as tzap's notes propose: a conditioned Clifford
stays where it is, as rotations by multiples of π/4, so that C never depends on an outcome.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, count

import numpy as np

from phage.circuit import GATES, Circuit, Condition
from phage.circuit.circuit import DETAIL, case_of
from phage.circuit.lower import restrict
from phage.circuit.rows import is_conditioned, is_gate, part, without
from phage.errors import InputError, counted
from phage.formats.writing.angles import angle_text
from phage.formats.writing.lines import comment_lines, refuse_opaque
from phage.views.paulis import Tableau

_AS_ROTATIONS = {
    "x": [(4, "X")],
    "h": [(2, "Z"), (2, "X"), (2, "Z")],
    "cx": [(2, "ZI"), (2, "IX"), (-2, "ZX")],
    "cz": [(2, "ZI"), (2, "IZ"), (-2, "ZZ")],
    **{gate.name: [((gate.eighths + 3) % 8 - 3, "Z")] for gate in GATES if gate.eighths},
}
"""Up to a phase, each gate is the product of exp(−i·k·π/8·P) over these k and P."""


def as_written_with_conditions(circuit: Circuit) -> Circuit:
    """The Clifford+T gates that the file stands for."""
    circuit = without(restrict(circuit, _AS_ROTATIONS), "gphase", "barrier")
    refuse_opaque(circuit, ".pbc")
    for index in circuit.rows[is_gate(circuit.rows, "p"), DETAIL][:1]:
        raise InputError(
            f".pbc cannot hold the rotation by {angle_text(circuit.details[index].angles[0])}, "
            "which is no multiple of pi/4; optimise with --epsilon, or write a .qasm file"
        )
    if is_conditioned(circuit)[is_gate(circuit.rows, "measure", "reset")].any():
        raise InputError(".pbc cannot hold conditioned measurements or resets; write a .qasm file")
    return _with_comments_as_notices(_without_dead_gates(circuit))


def as_written(circuit: Circuit) -> Circuit:
    circuit = as_written_with_conditions(circuit)
    if is_conditioned(circuit).any() or is_gate(circuit.rows, "reset").any():
        raise InputError(
            "tzap's .pbc format cannot hold resets or conditioned gates; --to pbc-if extends it "
            "with both"
        )
    return circuit


def write(circuit: Circuit) -> Iterator[str]:
    return write_with_conditions(as_written(circuit))


def write_with_conditions(circuit: Circuit) -> Iterator[str]:
    circuit = as_written_with_conditions(circuit)
    return chain([f"qubits {circuit.wires}\nregisters {circuit.layout.bits}\n"], _lines(circuit))


def _lines(circuit: Circuit) -> Iterator[str]:
    images, numbers = Tableau(), count()
    outcomes: dict[int, int] = {}
    """The number of the measurement that each bit holds."""
    measured: dict[int, int] = {}
    """The same for each wire that nothing has touched since, whose reset needs no other."""
    for gate, wires, _, condition, bit, _ in circuit:
        earlier = measured.pop(wires[0], None)
        measured.pop(wires[-1], None)
        if bit is not None:
            outcomes[bit] = measured[wires[0]] = next(numbers)
            yield f"m {images['Z', wires[0]]} -> c{bit}\n"
        elif gate == "reset":
            if earlier is None:
                earlier = next(numbers)
                yield f"m {images['Z', wires[0]]}\n"
            yield f"r 4 {images['X', wires[0]]} if m{earlier}\n"
        elif (test := _test(condition, outcomes)) or gate in ("t", "tdg"):
            yield from (f"r {k} {images.of(p, wires)}{test}\n" for k, p in _AS_ROTATIONS[gate])
        else:
            images.absorb(gate, wires)
    yield from (f"f {p}{wire} {images[p, wire]}\n" for p, wire in images.changed())


def _test(condition: Condition | None, outcomes: dict[int, int]) -> str:
    """The end of a conditioned line. A bit that holds no outcome yet is 0, as it is wanted."""
    wanted = case_of(condition)
    terms = [f"{'' if wanted[bit] else '!'}m{outcomes[bit]}" for bit in wanted if bit in outcomes]
    return f" if {' & '.join(terms)}" if terms else ""


def _without_dead_gates(circuit: Circuit) -> Circuit:
    """A gate never acts if it needs a 1 in a bit that has not been written yet."""
    places, details = circuit.rows[:, DETAIL], circuit.details
    measurements = np.flatnonzero(is_gate(circuit.rows, "measure"))[::-1].tolist()
    written = {details[places[row]].bit: row for row in measurements}
    needs = ([bit for bit, one in case_of(d.condition).items() if one] for d in details)
    after = [max((written.get(bit, len(circuit)) for bit in bits), default=-1) for bits in needs]
    return part(circuit, np.arange(len(circuit)) > np.array(after)[places])


def _with_comments_as_notices(circuit: Circuit) -> Circuit:
    """The format has no comments, so the user must be told what they would have said."""
    layout = circuit.layout
    lines = [line.strip() for line in comment_lines(layout, "")]
    if layout.ancillas:
        lines.append(f"the last {counted(layout.ancillas, 'qubit')} must start in |0>")
    notices = (
        *layout.notices,
        *(f"not in the .pbc file, which has no comments: {line}" for line in lines),
    )
    return replace(circuit, layout=replace(layout, notices=tuple(dict.fromkeys(notices))))
