"""What each qubit holds while a circuit is written, and which qubits sum to a given form."""

from __future__ import annotations

import math
import sys
from collections import defaultdict, deque

from phage.views.logic.erasures import Rows
from phage.views.logic.network import TRUE, Form
from phage.views.logic.tape import ONE

_WORK_PER_QUBIT = 30
"""Taking one into an elimination counts as adding so many atoms."""


class TooMuchWorkError(Exception):
    """Finding the sums on the qubits has taken all the work that was allowed."""


class Qubits:
    """Their values are independent, and are kept without their constants."""

    def __init__(self, rows: Rows, work: float = math.inf) -> None:
        """`work` is how many atoms the eliminations may add up, in all."""
        self.values: dict[int, Form] = {}
        self.holders: defaultdict[int, set[int]] = defaultdict(set)
        """For each row of the schedule, the qubits whose values contain it."""
        self._rows, self._work = rows, work
        self._held: dict[int, frozenset[int]] = {}
        self._negated: set[int] = set()
        self._by_value: dict[Form, int] = {}
        self._by_atom: defaultdict[int, set[int]] = defaultdict(set)

    def solve(self, form: Form, reach: int = sys.maxsize) -> set[int] | None:
        """The qubits, `ONE` among them, whose values sum to the form.

        None if there are none, or none among the `reach` qubits that are nearest to it.
        """
        is_negated = 0 in form
        if is_negated:
            form -= TRUE
        if (qubit := self._by_value.get(form)) is not None:
            return {qubit} if is_negated == (qubit in self._negated) else {qubit, ONE}
        qubits = self._eliminate(form, reach)
        if qubits is not None and len(qubits & self._negated) & 1 != is_negated:
            qubits.add(ONE)
        return qubits

    def add(self, qubit: int, form: Form) -> None:
        self._enter(qubit, form - TRUE if 0 in form else form, self._rows[form], 0 in form)

    def cx(self, control: int, target: int) -> None:
        if control == ONE or control in self._negated:
            self._negated ^= {target}
        if control == ONE:
            return
        added, toggled = self.values[control], {target}
        del self._by_value[self.values[target]]
        self.values[target] = value = self.values[target] ^ added
        self._by_value[value] = target
        for atom in added:
            self._by_atom[atom] ^= toggled
        if rows := self._held[control]:
            self._held[target] ^= rows
            for row in rows:
                self.holders[row] ^= toggled

    def move(self, source: int, target: int) -> None:
        if source in self.values:
            self._enter(target, *self.remove(source))

    def remove(self, qubit: int) -> tuple[Form, frozenset[int], bool]:
        value, rows = self.values.pop(qubit), self._held.pop(qubit)
        is_negated = qubit in self._negated
        self._negated.discard(qubit)
        del self._by_value[value]
        for atom in value:
            self._by_atom[atom].remove(qubit)
        for row in rows:
            self.holders[row].remove(qubit)
        return value, rows, is_negated

    def _enter(self, qubit: int, value: Form, rows: frozenset[int], is_negated: bool) -> None:
        self.values[qubit], self._held[qubit], self._by_value[value] = value, rows, qubit
        if is_negated:
            self._negated.add(qubit)
        for atom in value:
            self._by_atom[atom].add(qubit)
        for row in rows:
            self.holders[row].add(qubit)

    def _eliminate(self, form: Form, reach: int) -> set[int] | None:
        """Gaussian elimination that takes in qubits only as it needs them, the nearest first.

        A full inverse would not do: along a chain of carries it is dense, though no sum is long.
        """
        rows: dict[int, tuple[Form, frozenset[int]]] = {}
        chosen: set[int] = set()
        seen: set[int] = set()
        queued = set(form)
        atoms = deque(sorted(form, key=lambda atom: len(self._by_atom[atom])))
        while form:
            if (row := rows.get(top := max(form))) is not None:
                form ^= row[0]
                chosen ^= row[1]
                self._work -= len(form) + len(row[1])
                continue
            if (last := self._by_value.get(form)) is not None:
                return chosen ^ {last}
            if not atoms or len(seen) > reach or not self._by_atom[top]:
                return None
            for qubit in (self._by_atom[top] - seen) or (self._by_atom[atoms.popleft()] - seen):
                seen.add(qubit)
                value, parts = self.values[qubit], frozenset((qubit,))
                atoms += value - queued
                queued |= value
                self._work -= _WORK_PER_QUBIT + len(value)
                while (row := rows.get(pivot := max(value))) is not None:
                    value, parts = value ^ row[0], parts ^ row[1]
                    self._work -= len(value) + len(parts)
                rows[pivot] = value, parts
                if self._work < 0:
                    raise TooMuchWorkError
        return chosen
