"""A circuit as a network of ANDs and XORs: what its wires hold, with phases left out.

The logic view follows the wires. A Hadamard opens one, which then holds an atom that is summed
over. The next closes it if the phase in between is ±1 along that atom, and the wire then holds the
function that gives the sign. So an AND is found even where T gates spell it out on sums of many
wires, as in phage's own outputs. What cannot be closed becomes a signal of its own.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import combinations
from typing import NamedTuple

from phage.circuit import Angle, Circuit, Layout, Operation, lower
from phage.circuit.rows import is_gate
from phage.drawing.subjects.circuits import MAX_GATES
from phage.drawing.subjects.diagram import wire_names
from phage.errors import InputError, counted
from phage.support.gf2 import LinearMap, Span, ones
from phage.support.limits import require
from phage.views import logic
from phage.views.logic import FALSE, TRUE, Form

MAX_SIGNALS = 600
"""Inputs and ANDs together. A larger graph could not be read."""


class Signal(NamedTuple):
    kind: str
    """One of "input", "and", "hadamard" and "phase", which is a CCZ that feeds nothing."""
    operands: tuple[Form, ...] = ()
    name: str = ""


class AndPicture(NamedTuple):
    signals: dict[Form, Signal]
    outputs: dict[str, Form]
    """The wires that end otherwise than they began."""
    caption: str


def and_picture(circuit: Circuit, zeros: Collection[int] = ()) -> AndPicture:
    require(len(circuit), MAX_GATES, "gates to draw")
    core = lower(circuit)
    added = {*_ancillas(circuit.layout), *range(circuit.wires, core.wires)}
    builder = _Closing(core, added.union(zeros))
    for operation in core:
        if operation.condition is None or not operation.condition.value:
            builder.follow(operation._replace(condition=None))
    return builder.picture(measures=bool(is_gate(core.rows, "measure").any()))


def _ancillas(layout: Layout) -> set[int]:
    """A file does not say which wires phage added, but their register's name does."""
    name, size = layout.qubit_registers[-1] if layout.qubit_registers else ("", 0)
    added = max(layout.ancillas, size if re.fullmatch(r"anc\d*", name) else 0)
    return {*layout.initialised, *range(layout.wires - added, layout.wires)}


class _Closing(logic.Builder):
    """A builder that keeps only those phases which may close a Hadamard."""

    def __init__(self, circuit: Circuit, zeros: Collection[int]) -> None:
        super().__init__(wire for wire in range(circuit.wires) if wire not in zeros)
        self._follower, self._names = logic.Follower(self, zeros), wire_names(circuit.layout)
        self._held, self._start = self._follower.forms, dict(self._follower.forms)
        self._signals: dict[Form, Signal] = {}
        self._factors: dict[int, Form] = {}
        """For each open atom y, the f in a phase (−1)^(y·f)."""
        self._gadgets: list[tuple[int, Form]] = []
        """Eighths of a turn, each on a form with an open atom."""
        self._erased = 0
        for wire, atom in self.inputs.items():
            self._show(atom, Signal("input", name=self._names[wire]))

    def follow(self, operation: Operation) -> None:
        """Of a CCZ's wires, the last to be opened is taken for its target."""
        forms = [self._held[wire] for wire in operation.wires]
        if operation.gate != "ccz":
            self._follower.follow(operation)
        elif any(map(self._open, forms)):
            a, b, target = sorted(forms, key=self._last_open)
            self.sign(self.toggle(FALSE, a, b), target)
        elif all(form - TRUE for form in forms):
            signal = Signal("phase", tuple(sorted(forms, key=logic.as_mask)))
            if signal not in self._signals.values():
                self._show(self.new_atom(), signal)

    def picture(self, measures: bool) -> AndPicture:
        changed = (wire for wire, form in self._held.items() if form != self._start[wire])
        outputs = {self._names[wire]: self._settled(self._held[wire]) for wire in changed}
        kinds = [signal.kind for signal in self._signals.values()]
        zeros = len(self._start) - len(self.inputs)
        notes = {
            counted(kinds.count("and"), "distinct AND"): True,
            f"{counted(kinds.count('phase'), 'CCZ')} on the phase": "phase" in kinds,
            f"{counted(self._erased, 'wire')} measured in the X basis": self._erased,
            f"{counted(zeros, 'wire')} starting in |0⟩": zeros,
            "every outcome taken as 0": measures,
            "other phases and unchanged wires left out": True,
        }
        caption = ", ".join(note for note, applies in notes.items() if applies)
        return AndPicture(self._signals, outputs, caption)

    def define(self, base: Form, a: Form, b: Form, wire: int) -> Form:
        factors = tuple(map(self._settled, sorted((a, b), key=logic.as_mask)))
        return self._show(self.new_atom(), Signal("and", factors))

    def place(self, wire: int, form: Form) -> Form:
        return form

    def phase(self, form: Form, angle: int | Angle) -> None:
        if isinstance(angle, Angle):
            self._settled(form)
        elif angle == 4:
            self._add_sign(form, TRUE)
        elif self._open(form):
            self._gadgets.append((angle, form))

    def sign(self, a: Form, b: Form) -> None:
        control, target = sorted((a, b), key=self._last_open)
        self._add_sign(target, self._settled(control))

    def gate(
        self,
        operation: Operation | None,
        wires: tuple[int, ...],
        forms: Sequence[Form],
        fates: Sequence[int],
    ) -> list[Form]:
        """An open wire that is measured is taken to give 0, and so to be erased."""
        assert operation is not None
        if operation.gate == "opaque":
            raise InputError(f"the gate '{operation.label}' cannot be drawn")
        if operation.gate == "h":
            return [self._hadamard(wires[0])]
        if operation.gate in ("measure", "reset") and self._open(forms[0]):
            self._erased += operation.gate == "measure"
            self._substitute(min(self._open(forms[0])), forms[0])
        return [FALSE if operation.gate == "reset" else self._held[wire] for wire in wires]

    def _show(self, atom: int, signal: Signal) -> Form:
        self._signals[form := frozenset((atom,))] = signal
        require(len(self._signals), MAX_SIGNALS, "wires and ANDs to draw")
        return form

    def _open(self, form: Form) -> Form:
        return frozenset(form & self._factors.keys())

    def _last_open(self, form: Form) -> int:
        return max(self._open(form), default=0)

    def _settled(self, form: Form) -> Form:
        """Give up closing its open atoms."""
        for atom in sorted(self._open(form)):
            self._show(atom, Signal("hadamard", (self._factors.pop(atom),)))
        return form

    def _add_sign(self, form: Form, factor: Form) -> None:
        for atom in self._open(form):
            self._factors[atom] ^= factor

    def _substitute(self, atom: int, vanishing: Form) -> None:
        """Remove an open atom, by adding a form that holds it and is 0."""
        self._held |= {wire: form ^ vanishing for wire, form in self._held.items() if atom in form}
        gadgets = [(k, form ^ vanishing if atom in form else form) for k, form in self._gadgets]
        self._add_sign(vanishing - {atom}, self._factors.pop(atom))
        self._gadgets = [gadget for gadget in gadgets if self._open(gadget[1])]

    def _hadamard(self, wire: int) -> Form:
        form, direction = self._held[wire], self._direction(wire)
        if direction and (closed := self._slope(direction)) is not None:
            self._substitute(pivot := min(direction), frozenset((pivot,)))
            self._add_sign(form - {pivot}, closed)
            return closed
        self._factors[atom := self.new_atom()] = self._settled(form)
        return frozenset((atom,))

    def _direction(self, wire: int) -> Form:
        """Open atoms whose flipping changes this wire and no other, if there are any."""
        holders = dict.fromkeys(self._factors if self._open(self._held[wire]) else (), 0)
        for other, form in self._held.items() if holders else ():
            for atom in self._open(form):
                holders[atom] |= 1 << other
        rest, chosen = LinearMap((v, 1 << atom) for atom, v in holders.items()).reduce(1 << wire)
        return FALSE if rest else logic.as_form(chosen)

    def _slope(self, direction: Form) -> Form | None:
        """The f for which flipping these open atoms multiplies by (−1)^f, if there is one."""
        pivot = {min(direction)}
        gadgets = [(k, form - pivot) for k, form in self._gadgets if len(form & direction) & 1]
        if (pairs := _as_sign(gadgets)) is None or any(self._open(a | b) for a, b in pairs):
            return None
        products = [self.toggle(FALSE, a, b) for a, b in pairs]
        return logic.total([*products, *(self._factors[atom] for atom in direction)])


def _as_sign(gadgets: Sequence[tuple[int, Form]]) -> list[logic.Pair] | None:
    """If Σ k·(1 − 2v) over the gadgets is 4f modulo 8: pairs whose products add up to f."""
    masks = [logic.as_mask(form - TRUE) for _, form in gadgets]
    span = Span(sorted(set(masks), key=lambda mask: (mask.bit_count(), mask)))
    factors = [*map(logic.as_form, span.basis)]
    eighths = [-k if 0 in form else k for k, form in gadgets]
    terms = [(k, [*ones(span.reduce(mask)[1])]) for k, mask in zip(eighths, masks, strict=True)]
    slopes = [sum(eighths)]
    slopes += [-2 * sum(k for k, used in terms if i in used) for i in range(len(factors))]
    if any(slope % 4 for slope in slopes):
        return None
    linear = logic.total(f for f, slope in zip([TRUE, *factors], slopes, strict=True) if slope % 8)
    partners = [FALSE] * len(factors)
    for k, used in terms:
        for i, j in combinations(used, 2) if k % 2 else ():
            partners[i] ^= factors[j]
    return [(TRUE, linear), *(pair for pair in zip(factors, partners, strict=True) if pair[1])]
