"""What each qubit holds while a circuit is written, and which qubits sum to a given form."""

from __future__ import annotations

from collections import defaultdict

from phage_strategies.ands.network import TRUE, Form, total
from phage_strategies.ands.schedule import Rows
from phage_strategies.ands.tape import ONE


class Qubits:
    """Their values are independent. The constant is on a qubit of its own, `ONE`.

    A sparse inverse is kept beside the values: a form that they span is the sum, over its atoms,
    of `_sums[atom]`. `_users` is the same matrix by columns.
    """

    def __init__(self, rows: Rows) -> None:
        self.values: dict[int, Form] = {ONE: TRUE}
        self.holders: defaultdict[int, set[int]] = defaultdict(set)
        """For each row of the schedule, the qubits whose values contain it."""
        self._rows = rows
        self._held: dict[int, frozenset[int]] = {ONE: frozenset()}
        self._sums: dict[int, set[int]] = {0: {ONE}}
        self._users: dict[int, set[int]] = {ONE: {0}}

    def solve(self, form: Form) -> set[int] | None:
        """The qubits whose values sum to the form, if any do."""
        qubits = self._project(form)
        return qubits if total(map(self.values.__getitem__, qubits)) == form else None

    def add(self, qubit: int, form: Form, atom: int) -> None:
        """The qubit now holds the form, in which `atom` is new."""
        others = self._project(form)
        for other in others:
            self._users[other].add(atom)
        self._sums[atom], self._users[qubit] = others | {qubit}, {atom}
        self.values[qubit], self._held[qubit] = form, self._rows[form]
        for row in self._held[qubit]:
            self.holders[row].add(qubit)

    def cx(self, control: int, target: int) -> None:
        self.values[target] ^= self.values[control]
        self._add_column(self._users[target], control)
        if rows := self._held[control]:
            self._held[target] ^= rows
            for row in rows:
                self.holders[row] ^= {target}

    def move(self, source: int, target: int) -> None:
        if source not in self.values:
            return
        self.values[target], self._held[target] = self.values.pop(source), self._held.pop(source)
        self._users[target] = self._users.pop(source)
        for atom in self._users[target]:
            self._sums[atom] ^= {source, target}
        for row in self._held[target]:
            self.holders[row] ^= {source, target}

    def remove(self, qubit: int) -> None:
        """Forget a qubit, and one atom with it, so that the inverse stays as small as the span."""
        del self.values[qubit]
        for row in self._held.pop(qubit):
            self.holders[row].discard(qubit)
        atoms = self._users.pop(qubit)
        for atom in atoms:
            self._sums[atom].remove(qubit)
        for other in list(self._sums[oldest := min(atoms)]):
            self._add_column(atoms, other)
        del self._sums[oldest]

    def _add_column(self, atoms: set[int], qubit: int) -> None:
        self._users[qubit] ^= atoms
        toggled = {qubit}
        for atom in atoms:
            self._sums[atom] ^= toggled

    def _project(self, form: Form) -> set[int]:
        qubits: set[int] = set()
        for atom in form:
            if part := self._sums.get(atom):
                qubits ^= part
        return qubits
