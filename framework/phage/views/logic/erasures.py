"""When to erase what.

Going back from the outputs, each relation whose factors are known by then makes one more dimension
known: a row. If every atom is reached in this way, each row can be erased by its relation once no
later step needs it. The qubits then hold exactly what has been computed and is still needed.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple, cast

from phage.views.logic.network import (
    And,
    Form,
    FormSpan,
    Gate,
    Hint,
    Network,
    Node,
    Pair,
    Relation,
    needs,
)


class Erase(NamedTuple):
    """Take a row away by measuring it: `product` contains it, and is the sum of the pairs'."""

    row: int
    product: Form
    pairs: tuple[Pair, ...]


class Flip(NamedTuple):
    """Define `atom`, and erase `row` at once, by adding the product of `factors` to one qubit.

    With no row, that qubit is a clean one.
    """

    atom: int
    product: Form
    factors: tuple[Form, ...]
    wire: int
    row: int | None


class QuarticSign(NamedTuple):
    """A CCCZ on four forms."""

    factors: tuple[Form, ...]


Action = Node | Erase | Flip | QuarticSign


class Rows(dict[Form, frozenset[int]]):
    """For any form, the rows in it that must be taken away before the end."""

    def __init__(self, span: FormSpan, lasting: set[int]) -> None:
        self._span, self._lasting = span, lasting

    def __missing__(self, form: Form) -> frozenset[int]:
        rows = self[form] = frozenset(self._span.coordinates(form)) - self._lasting
        return rows


@dataclass(frozen=True, eq=False)
class Schedule:
    network: Network
    actions: list[Action]
    rows: Rows
    taken: dict[tuple[int, int], int]
    """The row that goes with an operand of a gate, by the gate's `id` and the operand's place."""

    @property
    def toffolis(self) -> int:
        """The products that are added in place, by a whole Toffoli."""
        return sum(type(a) is Flip and len(a.factors) == 2 for a in self.actions)

    @property
    def quartics(self) -> int:
        """The CCCZs, each of which stands for two ANDs."""
        return sum(type(a) in (Flip, QuarticSign) for a in self.actions) - self.toffolis

    @property
    def qubits(self) -> int:
        """The most that are in use at one time."""
        held = most = len(self.network.inputs)
        for action in self.actions:
            if type(action) is And:
                most = max(most, held := held + 1)
            elif type(action) is Flip:
                held += action.row is None
                most = max(most, held + (len(action.factors) > 2))
            elif type(action) is Erase:
                held -= 1
            elif type(action) is QuarticSign:
                most = max(most, held + 1)
            elif type(action) is Gate:
                held += sum(atom > 0 for atom in action.atoms)
                held -= sum((id(action), k) in self.taken for k in range(len(action.atoms)))
                most = max(most, held)
        return most


def schedule(network: Network, hints: bool = False, patient: bool = False) -> Schedule | None:
    """None if some value that the network computes cannot be erased in time.

    With `hints` it follows the circuit's wires. If `patient`, it also tries to erase nothing while
    they hold it, which can save CNOTs and takes longer.
    """
    closure = _Closure(network)
    if len(closure.span.rows) < network.atoms:
        return None
    rows = Rows(closure.span, closure.span.rows.keys() - closure.owners.keys())
    nodes = network.nodes
    for waits in (True, False) if hints and patient else (False,):
        if (timed := _timed(network, closure, rows, _last_needs(nodes, rows, waits))) is not None:
            return Schedule(network, _interleaved(nodes, timed[0], hints), rows, timed[1])
    return None


def _timed(
    network: Network, closure: _Closure, rows: Rows, due: dict[int, int]
) -> tuple[dict[int, list[Erase]], dict[tuple[int, int], int]] | None:
    """The erasures after each node, and the rows that gates take. A row outlives its users."""
    erasures: defaultdict[int, list[Erase]] = defaultdict(list)
    taken = {}
    for row, (place, operand) in reversed(closure.owners.items()):
        node = network.nodes[place]
        if type(node) is Gate:
            if due.get(row, 0) > (time := 2 * place):
                return None
            taken[id(node), operand] = row
            forms = [node.forms[operand]]
        elif type(node) is And or type(node) is Relation:
            time = max(due.get(row, 0), 2 * place) | 1
            erasures[time // 2].append(Erase(row, node.product, node.pairs))
            forms = [node.product, *(form for pair in node.pairs for form in pair)]
        for form in forms:
            for other in rows[form]:
                due[other] = max(due.get(other, 0), time)
    return erasures, taken


def recoverable(network: Network) -> list[Form]:
    """A basis of what can be known from the network's ends. It can be erased if that is all."""
    return list(_Closure(network).span.rows.values())


class _Closure:
    """All that can be known from the outputs, and from the operands of non-classical gates."""

    def __init__(self, network: Network) -> None:
        self.span = FormSpan()
        self.owners: dict[int, tuple[int, int]] = {}
        """For each row but the outputs', in order: the node that gave it, and a gate's operand."""
        self._nodes = network.nodes
        self._waiting: defaultdict[int, list[int]] = defaultdict(list)
        self._unknown: dict[int, list[Form]] = {}
        self._ready: list[int] = []
        for form in network.outputs.values():
            self.span.add(form)
        for place in reversed(range(len(network.nodes))):
            self._offer(place)

    def _offer(self, place: int) -> None:
        node = self._nodes[place]
        if type(node) is Gate:
            for operand, (form, atom) in enumerate(zip(node.forms, node.atoms, strict=True)):
                if atom:
                    self._reach(form, place, operand)
        elif type(node) is And or type(node) is Relation:
            self._ready.append(place)
        while self._ready:
            self._try(self._ready.pop())

    def _try(self, place: int) -> None:
        """A relation that must wait keeps what is left of its factors."""
        node = cast("And | Relation", self._nodes[place])
        factors = self._unknown.pop(place, None) or [form for pair in node.pairs for form in pair]
        while factors:
            if residue := self.span.residue(factors.pop()):
                self._unknown[place] = [*factors, residue]
                self._waiting[max(residue)].append(place)
                return
        self._reach(node.product, place, 0)

    def _reach(self, form: Form, place: int, operand: int) -> None:
        if (row := self.span.add(form)) is not None:
            self.owners[row] = place, operand
            self._ready += self._waiting.pop(row, ())


def _last_needs(nodes: list[Node], rows: Rows, hints: bool) -> dict[int, int]:
    """Node i is at time 2i, and the erasures after it at 2i + 1."""
    due = {}
    for place, node in enumerate(nodes):
        forms = (node.form,) if hints and type(node) is Hint else needs(node)
        if type(node) is And:
            forms += (node.product,)
        elif type(node) is Gate:
            forms += tuple(frozenset((atom,)) for atom in node.atoms if atom > 0)
        for form in forms:
            for row in rows[form]:
                due[row] = 2 * place
    return due


def _interleaved(nodes: list[Node], erasures: dict[int, list[Erase]], hints: bool) -> list[Action]:
    actions: list[Action] = []
    for place, node in enumerate(nodes):
        if type(node) is not Relation and (hints or type(node) is not Hint):
            actions.append(node)
        if place in erasures:
            actions += erasures[place]
    return actions
