"""The exact methods, in the order that suits a pair of programs."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from phage.circuit import Angle, Circuit
from phage.circuit.circuit import DETAIL, GATE
from phage.circuit.rows import is_gate
from phage.verification import axes, folding
from phage.verification.algebra.packed import Array
from phage.verification.boolean import comparison, mirror
from phage.verification.boolean.prover import BRIEF
from phage.verification.boolean.sat import TooHardError
from phage.verification.deadline import Deadline, OutOfTimeError, UndecidedError
from phage.verification.paths import miter
from phage.verification.paths.pathsum import principal
from phage.verification.program import Program, same_gates, stated_phase
from phage.verification.verdict import ORDER, Proof

_Method = Callable[[Program, Program, Deadline], Proof]

_LONG = 200_000
"""From so many gates on, a quick proof by axes is worth the loss of the global phase."""
_PER_WIRE, _WIDEST_BLOCK = 12, 2048
_COMPILED_FROM = 10_000
_SWEPT_FROM = 500
_SHORT = 30_000
"""In gates. On longer circuits, the cost of parities can grow with the square of the width."""


def prove(reference: Program, candidate: Program, deadline: Deadline, phase: bool = True) -> Proof:
    """Raises UndecidedError unless they are equal. Without `phase`, the global one may be lost."""
    methods, failures = _methods(reference, candidate, phase), list[UndecidedError]()
    for method in methods:
        try:
            return method(
                reference, candidate, deadline.share(0.7 if _has_rival(method, methods) else 1)
            )
        except UndecidedError as error:
            failures.append(error)
    if any(isinstance(failure, TooHardError) for failure in failures):
        return comparison.prove(reference, candidate, deadline)
    raise next((f for f in failures if isinstance(f, OutOfTimeError)), failures[-1])


def _methods(reference: Program, candidate: Program, phase: bool) -> list[_Method]:
    methods: list[_Method] = [by_functions, by_parities]
    if suits_parities(reference, candidate):
        methods = [by_parities] if candidate.has_hadamard_gadgets else methods[::-1]
    elif candidate.has_erasures:
        methods[0] = comparison.prove
    methods.append(mirror.prove)
    if reference.circuit.layout.is_oracle and suits_sweeping(reference, candidate):
        methods.insert(0, by_sweeping)
    elif suits_structure(reference, candidate):
        methods.insert(0, by_structure)
    if is_all_data(reference) and is_all_data(candidate):
        is_plain = not _has_toffolis(reference) and not _has_toffolis(candidate)
        is_long = len(candidate.circuit) > _LONG and not is_one_block(candidate)
        is_opened = is_long and not _has_toffolis(candidate)
        is_quick = (is_plain or reference.has_inner_events) and (
            not phase or reference.has("reset")
        )
        place = 0 if is_opened or is_quick else len(methods)
        methods[place:place] = by_axes, by_folding
        methods.insert(0, by_order)
    return methods


def _has_toffolis(program: Program) -> bool:
    return program.has("ccx") or program.has("ccz")


def _has_rival(method: _Method, methods: list[_Method]) -> bool:
    later = set(methods[methods.index(method) + 1 :]) - {mirror.prove}
    return method in (by_functions, by_parities) and bool(later)


def suits_parities(reference: Program, candidate: Program) -> bool:
    """Whether they should be tried before Boolean functions."""
    if candidate.has_hadamard_gadgets or candidate.has_erasures:
        return candidate.has_hadamard_gadgets
    is_short = len(reference.circuit) + len(candidate.circuit) <= _SHORT
    return is_short or (is_one_block(candidate) and not _has_toffolis(candidate))


def suits_structure(reference: Program, candidate: Program) -> bool:
    """Short circuits are proved by other methods sooner than its kernels are loaded."""
    is_long = len(reference.circuit) + len(candidate.circuit) > _COMPILED_FROM
    return is_long and candidate.has_erasures and not candidate.postselect


def suits_sweeping(reference: Program, candidate: Program) -> bool:
    """Whether the reference is classical logic, and long enough to be worth the kernels."""
    is_netlist = reference.circuit.layout.is_oracle and len(reference.circuit) > _SWEPT_FROM
    is_suited = is_netlist or suits_structure(reference, candidate)
    return is_suited and not reference.has("h")


def is_one_block(program: Program) -> bool:
    """Whether it has no erasures, and so few Hadamards that one sum of parities holds it all."""
    hadamards = int(is_gate(program.circuit.rows, "h", "ccx").sum())
    wires = program.circuit.wires
    return wires <= _WIDEST_BLOCK and hadamards <= _PER_WIRE * wires and not program.has_erasures


def is_all_data(program: Program) -> bool:
    return not program.ancillas and program.written <= program.shared


def by_functions(reference: Program, candidate: Program, deadline: Deadline) -> Proof:
    """With little patience for SAT, since what is hard for it is often easy for parities."""
    return comparison.prove(reference, candidate, deadline, effort=BRIEF)


def by_structure(reference: Program, candidate: Program, deadline: Deadline) -> Proof:
    from phage.verification.structural import proof

    return proof.prove(reference, candidate, deadline)


def by_sweeping(reference: Program, candidate: Program, deadline: Deadline) -> Proof:
    """It may take half of the time, since it cannot refute."""
    from phage.verification.rewrites import sweeping

    return sweeping.prove(reference, candidate, deadline.share(0.5))


def by_parities(reference: Program, candidate: Program, deadline: Deadline) -> Proof:
    """This method knows nothing of zeros, so it proves more than is asked, and refutes less."""
    try:
        return miter.prove(reference, candidate, deadline)
    except miter.RefutedError as error:
        raise UndecidedError(str(error)) if reference.zero else error from None


def by_axes(reference: Program, candidate: Program, deadline: Deadline) -> Proof:
    return axes.prove(reference.circuit, candidate.circuit, deadline)


def by_folding(reference: Program, candidate: Program, deadline: Deadline) -> Proof:
    return folding.prove(reference.circuit, candidate.circuit, reference.zero, deadline)


def by_order(reference: Program, candidate: Program, deadline: Deadline) -> Proof:
    """Each wire and each bit meets the same gates in the same order."""
    deadline.check()
    if same_gates(reference.circuit, candidate.circuit):
        return Proof((), Angle())
    numbers: dict[object, int] = {}
    if _census(reference.circuit) != _census(candidate.circuit):
        raise UndecidedError("the circuits' gates differ")
    first, second = (_by_wire(program.circuit, numbers) for program in (reference, candidate))
    if not np.array_equal(first, second):
        raise UndecidedError("the circuits' gates differ")
    phase = stated_phase(candidate.circuit) - stated_phase(reference.circuit)
    return Proof((ORDER,), principal(phase))


def _census(circuit: Circuit) -> list[int]:
    codes = circuit.rows[~is_gate(circuit.rows, "gphase"), GATE]
    return list(np.bincount(codes).tolist())


def _by_wire(circuit: Circuit, numbers: dict[object, int]) -> Array:
    """A row for each gate on each wire or bit: sorted by those, and then in order."""
    rows = circuit.rows[~is_gate(circuit.rows, "gphase")]
    places, slots = np.nonzero(rows[:, GATE + 1 : DETAIL] >= 0)
    lines = rows[places, slots + 1]
    more = [
        (place, line)
        for place in np.flatnonzero(rows[:, DETAIL]).tolist()
        for line in _further_lines(circuit, int(rows[place, DETAIL]))
    ]
    if more:
        places, lines = np.concatenate([np.stack([places, lines], axis=1), more]).T
    named = np.array([numbers.setdefault(detail, len(numbers)) for detail in circuit.details])
    rows[:, DETAIL] = named[rows[:, DETAIL]]
    order = np.lexsort((places, lines))
    return np.column_stack([lines[order].astype(np.int32), rows[places[order]]])


def _further_lines(circuit: Circuit, index: int) -> set[int]:
    """Bits are numbered downwards from −1."""
    detail = circuit.details[index]
    bits = [*(detail.condition.bits if detail.condition else ()), detail.bit]
    return {*detail.more_wires, *(-1 - bit for bit in bits if bit is not None)}


def joined(first: Proof, second: Proof) -> Proof:
    """Of two steps in a row, or of two pieces."""
    phase: Angle | None = None
    if first.phase is not None and second.phase is not None:
        phase = principal(first.phase + second.phase)
    return Proof(
        provers=tuple(dict.fromkeys(first.provers + second.provers)),
        phase=phase,
        error=first.error + second.error,
        log_probability=first.log_probability + second.log_probability,
        distance=first.distance + second.distance + first.distance * second.distance,
    )
