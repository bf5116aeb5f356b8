"""Following a program gate by gate, with each wire as a Boolean function.

Outcomes are functions too, so one trace covers them all. A condition is one more control, and a
measurement or a reset *leaks* its wire: paths that differ there no longer interfere.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Sequence
from functools import reduce
from itertools import islice
from typing import NamedTuple

from phage.circuit import CODE, GATES, Angle, Circuit, Condition, Detail
from phage.circuit.rows import is_gate
from phage.verification.boolean.graph import ONE, ZERO, Form, total
from phage.verification.boolean.idioms import idiom
from phage.verification.boolean.masks import MaskedWires
from phage.verification.boolean.summation import Summation
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.program import Program

_H, _X, _Y, _Z, _P, _GPHASE = (CODE[name] for name in ("h", "x", "y", "z", "p", "gphase"))
_CX, _CZ, _SWAP, _CCX, _CCZ = (CODE[name] for name in ("cx", "cz", "swap", "ccx", "ccz"))
_MEASURE, _RESET, _OPAQUE = (CODE[name] for name in ("measure", "reset", "opaque"))
_EIGHTHS = [gate.eighths for gate in GATES]
_BATCH = 4096
_DENSE = 30
"""With more CNOTs than this for each T or Toffoli gate, the parities are taken to be long."""
_LONG = 32
"""Wires with more atoms than this, some of them products, are abbreviated once in so many."""
_LONG_IF_SHALLOW = 4096
"""Quadratic functions are best compared whole."""


class Policy(NamedTuple):
    """How Hadamards are treated. Each policy is exact, but leaves other variables in the sum."""

    carry: bool
    """Whether one is put off past the X gates and CNOTs that act on its wire."""
    reach: int
    """As for `Summation`."""
    mirror: int = 1 << 60
    """From this place on, the circuit undoes what came before, and no Hadamard waits."""
    kept: Container[int] | None = None
    """The places of Hadamards whose variables are never summed out, nor are conditioned ones'."""


class Call(NamedTuple):
    """An opaque gate: an unknown amplitude from its inputs to new variables."""

    name: tuple[tuple[int, ...], str | None, tuple[Angle, ...]]
    forms: list[Form]
    """The inputs, the condition, and the outputs."""


def _blank_wires(circuit: Circuit) -> list[Form] | MaskedWires:
    cnots = int(is_gate(circuit.rows, "cx").sum())
    is_dense = cnots > _DENSE * (1 + int(is_gate(circuit.rows, "t", "tdg", "ccx", "ccz").sum()))
    return MaskedWires(circuit.wires) if is_dense else [ZERO] * circuit.wires


class Trace:
    def __init__(
        self,
        program: Program,
        deadline: Deadline,
        policy: Policy,
        real: Container[int],
        free: Collection[int] = (),
    ) -> None:
        """`real` is as for `Summation`. The `free` ancillas are inputs like the data."""
        self.program, self._policy, self._could_carry = program, policy, False
        self.sum = Summation(_blank_wires(program.circuit), deadline, policy.reach, real)
        self.graph, self.phase, self.wires = self.sum.graph, self.sum.phase, self.sum.wires
        given = (w for w in (*range(program.data), *free) if w not in program.zero)
        self.inputs = {wire: self.graph.variable() for wire in given}
        for wire, variable in self.inputs.items():
            self.wires[wire] = frozenset((variable,))
        self.bits: dict[int, Form] = {}
        self.leaks: dict[Form, None] = {}
        self.outcomes = self.phase.outcomes
        self.calls: list[Call] = []
        self.zeros: list[Form] = []
        """Forms that must be 0, or else the trace is wrong."""
        self._turned: set[int] = set()
        """The wires on which a Hadamard waits."""
        self._place = 0
        projected = program.clean if program.postselect else ()
        self._projections = {program.last_use(wire) for wire in projected}
        """A last Hadamard is projected at once, so that later sums find its wire clean."""
        self._czs: list[tuple[Form, Form]] = []
        self._czs_given = ONE
        """A run of CZs on closed forms that are yet to be applied, and their condition."""
        self._long: set[int] = set()
        self._next_abbreviation = _LONG
        self._run(deadline)

    @property
    def is_mixed(self) -> bool:
        """Whether something was measured and forgotten, so that there is no global phase."""
        return self.program.has("reset") or not self.program.written <= self.program.shared

    def serves(self, policy: Policy) -> bool:
        """Whether that policy would have given the same trace."""
        low, high = sorted((policy.reach, self._policy.reach))
        if any(low < gap <= high for gap in self.sum.gaps):
            return False
        return policy.carry == self._policy.carry or not self._could_carry

    def _run(self, deadline: Deadline) -> None:
        program = self.program
        for start in range(0, len(program.circuit), _BATCH):
            deadline.check()
            self._run_rows(start, program.circuit.rows[start : start + _BATCH].tolist())
        self._apply_czs()
        for wire in program.clean if program.postselect else ():
            self._project(wire)
        for wire in sorted(self._turned):
            self._value(wire)
        self.phase.close(sorted(self.phase.open))

    def _run_rows(self, start: int, rows: list[list[int]]) -> None:
        wires, turned, details = self.wires, self._turned, self.program.circuit.details
        is_closed, data = self.phase.open.isdisjoint, self.program.data
        numbered = enumerate(rows, start)
        masks, kept = wires if isinstance(wires, MaskedWires) else None, self._policy.kept or ()
        for place, (code, a, b, c, detail) in numbered:
            if detail or code == _RESET:
                self._with_detail(place, code, [w for w in (a, b, c) if w >= 0], details[detail])
            elif masks and code == _CX and self._add_masks(masks, a, b):
                continue
            elif code == _CX and a not in turned and b not in turned:
                if is_closed(form := wires[a]):
                    wires[b] ^= form
                else:
                    self.sum.add(b, form)
                if len(wires[b]) > _LONG:
                    self._long.add(b)
            elif code == _H and place in kept:
                self._keep_hadamard(a)
            elif code == _H:
                if a >= data and a in turned and idiom(rows, place - start):
                    self._apply_czs()
                    self._value(a)  # one AND is undone, and the next is made
                if (
                    not wires[a]
                    and a not in turned
                    and (skipped := self._idiom(rows, place - start))
                ):
                    place = next(islice(numbered, skipped - 1, None))[0]
                else:
                    turned ^= {a}
                    if place >= self._policy.mirror:
                        self._apply_czs()
                        self.sum.is_undoing = True
                        self._value(a)
                if place in self._projections:
                    self._apply_czs()
                    self._project(a)
            else:
                self._place = place
                self._gate(code, a, b, c)
                self._abbreviate()

    def _add_masks(self, masks: MaskedWires, control: int, target: int) -> bool:
        """Apply a CNOT, unless a waiting Hadamard is in the way. Two of them turn it round."""
        if control in self._turned or target in self._turned:
            if not (self._policy.carry and self._turned.issuperset((control, target))):
                return False
            control, target, self._could_carry = target, control, True
        masks.add_wire(control, target)
        self.sum.crowded.add(target)
        return True

    def _idiom(self, rows: list[list[int]], start: int) -> int:
        """Make a product on a clean wire, if the gates from here on do. Returns how many follow."""
        if (found := idiom(rows, start)) is None or not self._turned.isdisjoint(found.controls):
            return 0
        forms, (linear, pairs) = [self.wires[wire] for wire in found.controls], found.value
        value = total(forms, linear) ^ ONE if found.is_negated else total(forms, linear)
        for u, v in pairs:
            value ^= self.phase.product(total(forms, u), total(forms, v))
        self.sum.add(rows[start][1], value)
        self.phase.constant_eighths += found.eighths
        self._abbreviate()
        return found.length - 1

    def _gate(self, code: int, a: int, b: int, c: int, given: Form = ONE) -> None:
        if code == _CZ and self._is_plain(a) and self._is_plain(b):
            if given != self._czs_given:
                self._apply_czs(given)
            return self._czs.append((self.wires[a], self.wires[b]))
        if self._czs and (code not in (_Z, _X) or a in self._turned):
            self._apply_czs()
        if code in (_CCZ, _CZ, _Z):
            self._sign((a, b, c) if c >= 0 else (a, b) if b >= 0 else (a,), given)
        elif eighths := _EIGHTHS[code]:
            self._value(a)
            if given is ONE:
                self.sum.add_eighths(a, eighths)
            else:
                self.phase.add_eighths(self.phase.product(given, self.wires[a]), eighths)
        elif code == _CCX:
            self._flip((a, b), c, given)
        elif code == _CX:
            self._flip((a,), b, given)
        elif code == _SWAP:
            for control, target in ((a, b), (b, a), (a, b)):
                self._flip((control,), target, given)
        elif code == _H:
            self._controlled_h(a, given)
        else:
            assert code in (_X, _Y), GATES[code].name
            if code == _Y:
                self._sign((a,), given)
                self.phase.add_eighths(given, 2)
            self._flip((), a, given)
        return None

    def _is_plain(self, wire: int) -> bool:
        return wire not in self._turned and self.phase.open.isdisjoint(self.wires[wire])

    def _apply_czs(self, next_given: Form = ONE) -> None:
        czs, self._czs = self._czs, []
        self.phase.add_czs(czs, self._czs_given)
        self._czs_given = next_given

    def _controlled_h(self, wire: int, given: Form) -> None:
        """H = V†·X·V, with V = T·H·S."""
        for name in ("s", "h", "t", "x", "tdg", "h", "sdg"):
            if name != "h":
                self._gate(CODE[name], wire, -1, -1, given if name == "x" else ONE)
            elif self._policy.kept is None:
                self._turned ^= {wire}
            else:
                self._keep_hadamard(wire)

    def _keep_hadamard(self, wire: int) -> None:
        self._apply_czs()
        self._value(wire)
        self.sum.hadamard(wire)
        self._fix(self.wires[wire])

    def _value(self, wire: int) -> Form:
        """What the wire holds, once the Hadamard that waits on it is applied."""
        if wire in self._turned:
            self._turned.remove(wire)
            self.sum.hadamard(wire)
        return self.wires[wire]

    def _values(self, wires: Sequence[int]) -> list[Form]:
        """A Hadamard on one wire can change the form of another, so all come first."""
        for wire in wires:
            self._value(wire)
        return [self.wires[wire] for wire in wires]

    def _flip(self, controls: Sequence[int], target: int, given: Form) -> None:
        self._could_carry |= target in self._turned
        if target in self._turned and self._policy.carry:
            self._turned.remove(target)
            self._sign((*controls, target), given)
            self._turned.add(target)
        else:
            self._value(target)
            self._add_product(self._values(controls), target, given)

    def _add_product(self, factors: list[Form], target: int, given: Form) -> None:
        self.sum.add(target, reduce(self.phase.product, factors, given))
        if len(self.wires[target]) > _LONG:
            self._long.add(target)

    def _sign(self, wires: Sequence[int], given: Form) -> None:
        """A waiting Hadamard makes its wire a target. Of several, the first to be undone does."""
        if turned := [wire for wire in reversed(wires) if wire in self._turned]:
            target = min(turned, key=self._next_hadamard) if turned[1:] else turned[0]
            return self._add_product(self._values([w for w in wires if w != target]), target, given)
        factors = self._values(wires) if given is ONE else [*self._values(wires), given]
        if len(factors) == 3:
            self.phase.add_ccz(*factors)
        else:
            self.phase.add_cz(factors[0], factors[1] if factors[1:] else ONE)
        return None

    def _next_hadamard(self, wire: int) -> int:
        return self.program.next_hadamard(wire, self._place)

    def _with_detail(self, place: int, code: int, wires: list[int], detail: Detail) -> None:
        given = self._condition(detail.condition)
        if not given and (code != _H or self._policy.kept is None):
            return
        if self._czs and code not in (_CZ, _Z, _GPHASE):
            self._apply_czs()
        if code == _GPHASE:
            self.phase.add_angle(given, detail.angles[0])
        elif code == _P:
            self.phase.add_angle(self.phase.product(given, self._value(wires[0])), detail.angles[0])
        elif code == _MEASURE:
            assert detail.bit is not None
            self._measure(place, wires[0], detail.bit, given)
        elif code == _RESET:
            self._reset(wires[0], given)
        elif code == _OPAQUE:
            self._call([*wires, *detail.more_wires], detail, given)
        else:
            a, b, c, *_ = *wires, -1, -1
            self._gate(code, a, b, c, given)

    def _condition(self, condition: Condition | None) -> Form:
        if condition is None:
            return ONE
        form = ZERO if condition.value >> len(condition.bits) else ONE
        for index, bit in enumerate(condition.bits):
            value = self.bits.get(bit, ZERO)
            form = self.phase.product(form, value if condition.value >> index & 1 else value ^ ONE)
        return ONE if form == ONE else form

    def _measure(self, place: int, wire: int, bit: int, given: Form) -> None:
        program = self.program
        is_outcome = bit not in program.shared
        if program.postselect and is_outcome and wire >= program.data:
            if given is not ONE:
                raise UndecidedError("an ancilla is measured under a condition")
            self._project(wire)
            self.bits[bit] = ZERO
            return
        is_own = is_outcome and given is ONE and wire in self._turned
        if is_own and self.phase.open.isdisjoint(self.wires[wire]):
            self._turned.remove(wire)
            self.bits[bit] = self.sum.outcome(wire, place)
            return
        form, atoms = self._value(wire), self.graph.atoms
        if is_own and form == {atoms[-1]} and atoms[-1] in self.phase.open:
            self._fix(form)
            self.outcomes[atoms[-1]] = place
        seen = self._leak(self.phase.product(given, self.wires[wire]))
        self.bits[bit] = seen ^ self.phase.product(given ^ ONE, self.bits.get(bit, ZERO))

    def _reset(self, wire: int, given: Form) -> None:
        if given is ONE:
            if any(self.sum.origins.get(v) == wire for v in self.wires[wire] & self.phase.open):
                self._value(wire)  # a waiting Hadamard may be the one that ends an AND's undoing
            self._turned.discard(wire)
            self._leak(self.wires[wire])
            self.wires[wire] = ZERO
            return
        lost = self._leak(self.phase.product(given, self._value(wire)))
        self.wires[wire] ^= lost

    def _leak(self, form: Form) -> Form:
        if not (form - ONE) <= self.outcomes.keys():
            self._fix(form)
            self.leaks[form - ONE] = None
        return form

    def _fix(self, form: Form) -> None:
        self.phase.close(form & self.phase.open)
        self.sum.fixed |= form

    def _project(self, wire: int) -> None:
        form, self.wires[wire] = self.wires[wire], ZERO
        if wire in self._turned:
            self._turned.remove(wire)
            self.sum.scale -= 1
            self.sum.release(form)
        elif not self.sum.solve(form):
            self._fix(form)
            self.zeros.append(form)

    def _call(self, wires: list[int], detail: Detail, given: Form) -> None:
        inputs = [*self._values(wires), given]
        for form in inputs:
            self._fix(form)
        for wire in wires:
            variable = self.graph.variable()
            self.sum.origins[variable], self.wires[wire] = wire, frozenset((variable,))
        name = tuple(wires), detail.label, detail.angles
        self.calls.append(Call(name, inputs + self._values(wires)))

    def _abbreviate(self) -> None:
        """Keep the cost of a gate from growing with the circuit's depth."""
        if len(self.graph.factors) < self._next_abbreviation:
            return
        self._next_abbreviation = len(self.graph.factors) + _LONG
        longest = _LONG_IF_SHALLOW if self.graph.is_shallow else _LONG
        for wire in sorted(self._long):
            if len(form := self.wires[wire]) <= longest:
                continue
            closed = form - ONE - self.phase.open
            if len(closed) > longest and not self.graph.variables.issuperset(closed):
                self.wires[wire] = (form - closed) | self.graph.abbreviation(closed)
        self._long.clear()
