"""Carrying out a plan: bringing each sum's rotations together, and then adding them up."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from phage.plugin import AndGates, Angle, Circuit, Context, Layout, Operation, logic, paulis, rows
from phage_strategies.rotations.adders import Summation, rotate
from phage_strategies.rotations.columns import cheapest
from phage_strategies.rotations.estimator import Erasure, Estimator
from phage_strategies.rotations.history import MARK, History, has_wires, phase
from phage_strategies.rotations.order import Order, moves
from phage_strategies.rotations.plan import Plan, Sum

_T_ANGLES = {"t": Angle.pi(1, 4), "tdg": Angle.pi(-1, 4)}


class _Diagonal(NamedTuple):
    """Rotations that were moved here, on sums of wires."""

    terms: dict[int, tuple[int, Angle]]
    """For each node, its bit and its angle."""
    sum: Sum | None


def phased(
    history: History, estimator: Estimator, plan: Plan, context: Context
) -> tuple[History, int, Mapping[str, int]]:
    """The history after the plan, its number of ANDs, and how often each role was used."""
    layout = history.circuit.layout
    plain, added = _Writer(layout, context), _Adding(layout, context, plan)
    for order, sums in zip(estimator.orders, plan.sums, strict=True):
        for item in _gathered(order, sums) if sums else order.operations:
            plain.write(item)
            added.write(item)
    marked = added.tape.build()
    history = history.then(plain.tape.build()).then(marked)
    return history.then(added.without_repeats(marked)), added.ands, added.gates.uses


def _gathered(order: Order, sums: Sequence[Sum]) -> Iterator[Operation | _Diagonal]:
    """The Cliffords and fixed operations stay. A rotation that moves gets Cliffords around it."""
    operations, nodes = order.operations, order.nodes
    axes, done = _axes_at_start(order), 0
    fixed = [len(operations), *(n.place for n in reversed(nodes) if not moves(operations[n.place]))]
    by_node = {each.nodes[0]: each for each in sums}

    def advance(place: int) -> Iterator[Operation]:
        for operation in filter(paulis.is_clifford, operations[done:place]):
            axes.conjugate(operation.gate, operation.wires)
            yield operation

    for group in order.gathered(each.nodes for each in sums):
        place, sum_ = nodes[max(group)].place, by_node.get(group[0])
        yield from advance(reached := min(place, fixed[-1]))
        done = max(done, reached)
        if place == done and sum_ is None:
            yield operations[place]
            if place == fixed[-1]:
                fixed.pop()
        else:
            yield from _diagonalised(order, axes.only(sum(1 << node for node in group)), sum_)
    yield from advance(len(operations))


def _axes_at_start(order: Order) -> paulis.Frame:
    """The axis of each node that moves, under its number, pulled back through the Cliffords."""
    axes, node = paulis.Frame(), len(order.nodes)
    for operation in reversed(order.operations):
        if paulis.is_clifford(operation):
            axes.conjugate(paulis.inverse([operation])[0].gate, operation.wires)
        else:
            node -= 1
            if moves(operation):
                axes.z[operation.wires[0]] |= 1 << node
    return axes


def _diagonalised(
    order: Order, axes: paulis.Frame, sum_: Sum | None
) -> Iterator[Operation | _Diagonal]:
    axes.diagonalise_all()
    terms = {}
    for node, mask in axes.parities().items():
        bit = mask << 1 | axes.has(axes.negative, node)
        gate, _, angles, *_ = order.operations[order.nodes[node].place]
        terms[node] = bit, angles[0] if angles else _T_ANGLES[gate]
    yield from axes.gates
    yield _Diagonal(terms, sum_)
    yield from paulis.inverse(axes.gates)


class _Writer:
    """Writes each sum as the rotations that it stands for, between marks."""

    def __init__(self, layout: Layout, context: Context) -> None:
        erasure = Erasure.allowed(context)
        self.tape = logic.Tape(layout, erasure == Erasure.POSTSELECTED, erasure == Erasure.MEASURED)

    def write(self, item: Operation | _Diagonal) -> None:
        if isinstance(item, Operation):
            self.tape.operation(item)
        elif item.sum is None:
            self._rotations(item)
        else:
            self.tape.operation(MARK)
            self._sum(item, item.sum)
            self.tape.operation(MARK)

    def _rotations(self, diagonal: _Diagonal) -> None:
        for bit, angle in diagonal.terms.values():
            rotate(self.tape, bit, angle)

    def _sum(self, diagonal: _Diagonal, sum_: Sum) -> None:
        self._rotations(diagonal)


class _Adding(_Writer):
    """Writes each sum with adders. Every sum prepares its catalysts, and undoes that at its end.

    A catalyst for θ is |0⟩ + e^(−iθ)|1⟩. Adding bits into it gives them the phase θ and leaves
    it as it was, once the carry is rotated by 2θ. A row of them for π/2^k is a phase gradient.
    """

    def __init__(self, layout: Layout, context: Context, plan: Plan) -> None:
        super().__init__(layout, context)
        self.ands, self._plan, self._identities = 0, plan, context.identities
        self.gates = AndGates(self.tape, context.identities, context.objective.keeps_cczs)
        self._catalysts = {
            (tower, level): self.tape.take()
            for tower, levels in enumerate(plan.catalysts)
            for level in levels
        }
        self._brackets: defaultdict[int, list[slice]] = defaultdict(list)

    def without_repeats(self, circuit: Circuit) -> Circuit:
        """With no marks, and each catalyst kept from its first use to its last."""
        kept = has_wires(circuit.rows)
        for brackets in self._brackets.values():
            for bracket in brackets[1:-1]:
                kept[bracket] = False
        return rows.part(circuit, kept)

    def _sum(self, diagonal: _Diagonal, sum_: Sum) -> None:
        plan, tower = self._plan, self._plan.towers[sum_.tower]
        summation = Summation(self.gates, self._identities, tower)
        self._enter(diagonal, sum_, summation)
        levels, room = summation.heights(), plan.room - len(summation.cycles)
        columns = cheapest(levels, tower.top, plan.catalysts[sum_.tower], room, plan.prices).columns
        used = {j: self._catalysts[sum_.tower, j] for j, c in enumerate(columns) if c.catalysed}
        for level, wire in used.items():
            self._bracket(wire, -tower.angle(level), opening=True)
        summation.add_cycles()
        for level, column in enumerate(columns):
            summation.add_column(level, column, used.get(level))
        summation.finish()
        for level, wire in used.items():
            self._bracket(wire, tower.angle(level), opening=False)
        self.ands += summation.ands

    def _enter(self, diagonal: _Diagonal, sum_: Sum, summation: Summation) -> None:
        """Apply the multiples of π/4, and put the rest in columns. −θ on a bit is θ on NOT it."""
        for addend in sum_.addends:
            entries = []
            for node in addend.nodes:
                bit, angle = diagonal.terms[node]
                place = self._plan.digits[angle]
                rotate(self.tape, bit, Angle.pi(place.eighths, 4))
                entries += [(level, bit ^ (sign < 0)) for level, sign in place.digits]
            if addend.shape.ands:
                summation.cycles.append((entries[0][0], [bit for _, bit in entries]))
            else:
                for level, bit in entries:
                    summation.columns[level].append(bit)

    def _bracket(self, wire: int, angle: Angle, opening: bool) -> None:
        start, gates = len(self.tape.builder), [Operation("h", (wire,)), *phase(angle, wire)]
        for gate in gates if opening else reversed(gates):
            self.write(gate)
        self._brackets[wire].append(slice(start, len(self.tape.builder)))
