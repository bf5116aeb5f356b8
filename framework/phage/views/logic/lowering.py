"""Carrying out a schedule on qubits.

Every step first finds its operands among what the qubits hold, so a circuit that comes out is
right whatever the schedule says.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Collection, Iterable, Sequence
from typing import Protocol

from phage.errors import PluginError
from phage.views.logic.erasures import Action, Erase, Flip, QuarticSign, Schedule, schedule
from phage.views.logic.network import CLEARED, READ, And, Form, Gate, Hint, Network, Phase, Sign
from phage.views.logic.qubits import Qubits
from phage.views.logic.tape import ONE, Sum, Tape

_HINT_REACH = 24
"""A hint that cannot be met from so many qubits is passed over."""
_UNWRITTEN = -2
"""A qubit that exists only in the books, while a product is added in place."""


class AndWriter(Protocol):
    """The gates of an AND, which are written to a tape."""

    tape: Tape

    def compute(self, target: int, a: Sum, b: Sum) -> None:
        """Take a clean wire to a·b."""

    def erase(self, target: int, pairs: Iterable[tuple[Sum, Sum]], linear: Sum) -> None:
        """Take to |0⟩ a wire that holds the sum of the pairs' products and of `linear`."""

    def quartic_sign(self, scratch: int, factors: Sequence[Sum]) -> None:
        """A CCCZ on four sums, with a clean wire. Only `with_sixes` calls for it."""


def lower(
    plan: Network | Schedule, gates: AndWriter, cap: int = sys.maxsize, work: float = math.inf
) -> None:
    """Write it to the tape of `gates`, with clean wires in place of ancillas past `cap`.

    A network is first given a `schedule`, and must have one. If the sums on the qubits take more
    than `work` to find, `TooMuchWorkError` is raised.
    """
    scheduled = schedule(plan, hints=True) if isinstance(plan, Network) else plan
    if scheduled is None:
        raise PluginError("the network holds a value that cannot be erased in time")
    _Machine(scheduled, gates, cap, work).run()


class _Machine:
    """Each wire of the network is the home of its own output.

    Only ancillas are measured, so a product that will be erased goes to one. Once `cap` allows no
    more of them, values go to any clean home, and one ancilla is kept free for the erasures.
    """

    def __init__(self, schedule: Schedule, gates: AndWriter, cap: int, work: float) -> None:
        self._schedule, self._gates, self._tape = schedule, gates, gates.tape
        self._cap = cap
        network = schedule.network
        self._homes = network.outputs.keys()
        self._clean = self._homes - network.inputs.keys()
        erased = (action.product for action in schedule.actions if type(action) is Erase)
        self._fleeting = set(map(max, erased))
        self._qubits = Qubits(schedule.rows, work)
        for wire, atom in network.inputs.items():
            self._qubits.add(wire, frozenset((atom,)))

    def run(self) -> None:
        for action in self._schedule.actions:
            self._act(action)
        self._deliver(self._schedule.network.outputs)

    def _act(self, action: Action) -> None:
        if type(action) is Hint:
            self._follow(*action)
        elif type(action) is And:
            a, b = self._find(action.a), self._find(action.b)
            at_home = action.atom not in self._fleeting or self._tape.may_erase(action.wire)
            self._gates.compute(qubit := self._take(action.wire if at_home else -1), a, b)
            self._qubits.add(qubit, action.product)
        elif type(action) is Erase:
            self._erase(action)
        elif type(action) is Phase:
            self._tape.gadget(self._find(action.form), action.angle)
        elif type(action) is Sign:
            self._tape.cz(self._find(action.a), self._find(action.b))
        elif type(action) is Gate:
            self._gate(action)
        elif type(action) is Flip:
            self._flip(action)
        elif type(action) is QuarticSign:
            self._quartic_sign([*map(self._find, action.factors)])

    def _follow(self, wire: int, form: Form) -> None:
        if (held := self._qubits.values.get(wire)) is not None:
            others = self._qubits.solve(form ^ held, _HINT_REACH)
            if others and wire not in others:
                self._gather(others - {ONE}, wire)

    def _erase(self, erase: Erase) -> None:
        qubit = self._only_holder(erase.row)
        if not self._tape.may_erase(qubit):
            qubit = self._move(qubit, self._scratch())
        pairs = [(self._find(a), self._find(b)) for a, b in erase.pairs]
        self._gates.erase(qubit, pairs, self._find(erase.product) - {qubit})
        self._qubits.remove(qubit)
        self._give_back(qubit, erased=True)

    def _flip(self, flip: Flip) -> None:
        if flip.row is not None and not self._qubits.holders[flip.row]:
            return  # the erasure would take away the product itself
        qubit = (
            self._take(flip.wire) if flip.row is None else self._only_holder(flip.row, flip.wire)
        )
        factors = [*map(self._find, flip.factors)]
        if len(factors) == 2:
            self._tape.ccx(factors[0], factors[1], qubit)
        else:
            self._tape.gate("h", qubit)
            self._quartic_sign([*factors, {qubit}])
            self._tape.gate("h", qubit)
        if flip.row is None:
            self._qubits.add(qubit, flip.product)
        else:
            self._qubits.add(_UNWRITTEN, flip.product)
            self._qubits.cx(_UNWRITTEN, qubit)
            self._qubits.remove(_UNWRITTEN)

    def _quartic_sign(self, factors: list[set[int]]) -> None:
        scratch = self._scratch()
        self._gates.quartic_sign(scratch, factors)
        self._give_back(scratch, erased=True)

    def _gate(self, gate: Gate) -> None:
        """Operands that the gate changes leave the books first, the last one first."""
        places = dict.fromkeys(range(len(gate.wires)), ONE)
        copies = []
        for k in sorted(places, key=lambda k: (gate.atoms[k] == READ, -k)):
            form, wire = gate.forms[k], gate.wires[k]
            if (row := self._schedule.taken.get((id(gate), k))) is not None:
                places[k] = self._only_holder(row, wire)
                self._gather(self._find(form), places[k])
                self._qubits.remove(places[k])
            elif gate.atoms[k] == READ and (free := self._find(form) - {ONE, *places.values()}):
                places[k] = wire if wire in free else max(free)
                self._gather(self._find(form), places[k])
            else:
                places[k] = self._take(wire)
                self._copy(form, places[k])
                copies += [k] if gate.atoms[k] == READ else []
        if gate.operation is not None:
            for k, wire in enumerate(gate.wires):
                if (found := places[k]) != wire:
                    self._exchange(found, wire)
                    places = {j: found if q == wire else q for j, q in places.items()} | {k: wire}
            self._tape.operation(gate.operation)
        for k in copies:
            self._copy(gate.forms[k], places[k])
        for k, atom in enumerate(gate.atoms):
            if atom > 0:
                self._qubits.add(places[k], frozenset((atom,)))
            elif atom == CLEARED or k in copies:
                self._give_back(places[k], erased=False)

    def _deliver(self, outputs: dict[int, Form]) -> None:
        """Bring each output home, the nearest first. Those that depend on others come last."""
        done, dependent = {ONE}, []
        waiting = sorted(outputs)
        while waiting:
            costs = {wire: len(self._find(outputs[wire]) ^ {wire}) for wire in waiting}
            least = min(costs.values())
            for wire in (wire for wire in waiting if costs[wire] <= 2 * least):
                if (qubits := self._find(outputs[wire])) <= done:
                    dependent.append(wire)
                else:
                    self._bring(qubits, max(qubits - done), wire)
                    done.add(wire)
            waiting = [wire for wire in waiting if costs[wire] > 2 * least]
        if self._qubits.values.keys() != done - {ONE}:
            raise PluginError("the schedule left a value behind on an ancilla")
        for wire in dependent:
            self._copy(outputs[wire], wire)

    def _bring(self, qubits: set[int], spare: int, wire: int) -> None:
        if wire in self._clean:
            self._gather(qubits, spare)
            self._move(spare, self._take(wire))
        else:
            if wire not in qubits:
                self._cx(wire, spare)
            self._gather(qubits, wire)

    def _only_holder(self, row: int, preferred: int = -1) -> int:
        """Leave the row on one qubit alone: by default on the last, so on an ancilla if any."""
        holders = self._qubits.holders[row]
        qubit = preferred if preferred in holders else max(holders)
        for other in sorted(holders - {qubit}):
            self._cx(qubit, other)
        return qubit

    def _find(self, form: Form) -> set[int]:
        if (qubits := self._qubits.solve(form)) is None:
            raise PluginError("the schedule erased a value that it still needs")
        return qubits

    def _gather(self, qubits: Collection[int], target: int) -> None:
        for qubit in sorted(qubits):
            if qubit != target:
                self._cx(qubit, target)

    def _cx(self, control: int, target: int) -> None:
        self._tape.cx(control, target)
        self._qubits.cx(control, target)

    def _copy(self, form: Form, target: int) -> None:
        """Add a form to a qubit that is not in the books."""
        for qubit in sorted(self._find(form)):
            self._tape.cx(qubit, target)

    def _move(self, source: int, target: int) -> int:
        self._tape.cx(source, target)
        self._tape.cx(target, source)
        self._qubits.move(source, target)
        self._give_back(source, erased=False)
        return target

    def _exchange(self, qubit: int, home: int) -> None:
        """Swap two qubits, of which the first is not clean."""
        if home in self._clean:
            self._move(qubit, self._take(home))
            return
        for control, target in ((qubit, home), (home, qubit), (qubit, home)):
            self._tape.cx(control, target)
        for source, target in ((qubit, _UNWRITTEN), (home, qubit), (_UNWRITTEN, home)):
            self._qubits.move(source, target)

    def _take(self, home: int) -> int:
        if home not in self._clean:
            own = self._clean.intersection(self._tape.own)
            has_spare = self._tape.spare(self._cap) > (not self._tape.is_unitary)
            if not self._clean or (has_spare and not own):
                return self._tape.take()
            home = max(own) if own else min(self._clean)
        self._clean.remove(home)
        return home

    def _scratch(self) -> int:
        """A clean qubit that may be measured."""
        own = self._clean.intersection(self._tape.own)
        return self._take(max(own)) if own else self._tape.take()

    def _give_back(self, qubit: int, erased: bool) -> None:
        if qubit in self._homes:
            self._clean.add(qubit)
        else:
            self._tape.give_back(qubit, erased)
