"""A stretch of a circuit as Boolean functions: sums of atoms, and the steps that use them.

An atom is an input, the value that a Hadamard or another non-classical gate leaves on a wire, or
the value that a Toffoli leaves on its target. Atoms are numbered in the order in which they arise,
and atom 0 is the constant 1. A form is a sum of atoms.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from phage.circuit import Angle, Operation
from phage.support.gf2 import ones

Form = frozenset[int]
Pair = tuple[Form, Form]

FALSE: Form = frozenset()
TRUE: Form = frozenset({0})
READ, CLEARED, NEW = 0, -1, 1
"""What becomes of a gate's operand: it keeps its value, ends in |0⟩, or holds a new atom."""


class And(NamedTuple):
    """`product` = a·b. It defines `atom`, which is the highest in `product`."""

    atom: int
    product: Form
    a: Form
    b: Form
    wire: int
    """Where the circuit put the product, or -1."""

    @property
    def pairs(self) -> tuple[Pair, ...]:
        """As for a relation."""
        return ((self.a, self.b),)


class Relation(NamedTuple):
    """`product` is the sum of the pairs' products. It costs nothing, and can serve an erasure."""

    product: Form
    pairs: tuple[Pair, ...]


class Hint(NamedTuple):
    """The circuit has this form on this wire. Following it saves CNOTs, but is never needed."""

    wire: int
    form: Form


class Phase(NamedTuple):
    """A phase where the form is 1. A whole number is in units of π/4."""

    form: Form
    angle: int | Angle

    def plus(self, angle: int | Angle) -> Phase:
        """With a whole number from 0 to 7, if the sum is a multiple of π/4."""
        if isinstance(self.angle, int) and isinstance(angle, int):
            return Phase(self.form, (self.angle + angle) % 8)
        one, other = (Angle.pi(a, 4) if isinstance(a, int) else a for a in (self.angle, angle))
        total = one + other
        return Phase(self.form, total if total.eighths is None else total.eighths)


class Sign(NamedTuple):
    """A CZ on two forms."""

    a: Form
    b: Form


class Gate(NamedTuple):
    """Any other gate. It finds `forms` on its operands and leaves `atoms` there.

    With no operation, it only gives a long form a new name.
    """

    operation: Operation | None
    wires: tuple[int, ...]
    forms: tuple[Form, ...]
    atoms: tuple[int, ...]
    """0 for an operand that keeps its value, and -1 for one that ends in |0⟩."""

    @property
    def resets_constant(self) -> bool:
        return self.atoms == (CLEARED,) and self.forms[0] <= TRUE


Node = And | Relation | Hint | Phase | Sign | Gate


@dataclass(frozen=True, eq=False)
class Network:
    inputs: dict[int, int]
    """The atom on each wire that does not start in |0⟩."""
    nodes: list[Node]
    outputs: dict[int, Form]
    """What each wire must end with."""
    atoms: int
    """How many there are, the constant included."""

    @cached_property
    def ands(self) -> list[And]:
        return [node for node in self.nodes if type(node) is And]

    @cached_property
    def free_atoms(self) -> list[int]:
        """The inputs, and then those that gates bring."""
        brought = (atom for node in self.nodes if type(node) is Gate for atom in node.atoms)
        return [*self.inputs.values(), *(atom for atom in brought if atom > 0)]

    @cached_property
    def angles(self) -> list[int | Angle]:
        return [node.angle for node in self.nodes if type(node) is Phase]

    @property
    def loose_t(self) -> int:
        """The T gates that belong to no AND."""
        return sum(angle & 1 for angle in self.angles if isinstance(angle, int))

    @property
    def rotations(self) -> int:
        return sum(not isinstance(angle, int) for angle in self.angles)

    @property
    def is_classical(self) -> bool:
        """Whether it only maps basis states to basis states, with no phases."""
        return all(type(node) in (And, Relation, Hint) for node in self.nodes)


def total(forms: Iterable[Form]) -> Form:
    atoms: set[int] = set()
    for form in forms:
        atoms ^= form
    return frozenset(atoms)


def as_mask(form: Form) -> int:
    """With bit k for atom k."""
    return sum(1 << atom for atom in form)


def as_form(mask: int) -> Form:
    return frozenset(ones(mask))


def needs(node: Node) -> tuple[Form, ...]:
    """The forms that must be at hand for a node to be carried out."""
    if type(node) is And or type(node) is Sign:
        return node.a, node.b
    if type(node) is Phase:
        return (node.form,)
    return node.forms if type(node) is Gate else ()


class FormSpan:
    """A subspace of forms, as rows with distinct highest atoms. It always holds the constant."""

    def __init__(self) -> None:
        self.rows: dict[int, Form] = {0: TRUE}

    def residue(self, form: Form) -> Form:
        """What is left when every row that can be is taken away. Empty if it is in the span."""
        rest = set(form)
        self._reduce(rest)
        return frozenset(rest)

    def add(self, form: Form) -> int | None:
        """The highest atom of the new row, or None if the form was in the span.

        The row is the residue, which keeps the rows short, and so the lists of coordinates.
        """
        if not (residue := self.residue(form)):
            return None
        self.rows[top := max(residue)] = residue
        return top

    def coordinates(self, form: Form) -> list[int]:
        """The rows, by their highest atoms, whose sum is the form."""
        return self._reduce(set(form))

    def _reduce(self, rest: set[int]) -> list[int]:
        """Take rows away from the highest atom down, and list them."""
        rows, tops, waiting = self.rows, [], sorted(rest)
        while waiting:
            if (top := waiting.pop()) in rest and (row := rows.get(top)) is not None:
                tops.append(top)
                if len(row) > 1:
                    waiting += row - rest
                    waiting.sort()
                rest ^= row
        return tops
