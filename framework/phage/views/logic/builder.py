"""Making a network, so that each product is formed once and phases on one form become one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from phage.circuit import Angle, Operation
from phage.views.logic.network import (
    CLEARED,
    FALSE,
    NEW,
    READ,
    TRUE,
    And,
    Form,
    Gate,
    Hint,
    Network,
    Node,
    Phase,
    Relation,
    Sign,
    total,
)

Plane = frozenset[Form]
"""The three nonzero sums of two factors, without constants. All its pairs have the same OR."""
_LONGEST_FORM = 256
"""A longer form is given a new name. That bounds the work for each gate, and forgets how the form
is related to the others."""


def split_product(a: Form, b: Form) -> tuple[Plane | None, Form]:
    """a·b as the OR of a plane plus a form. There is no plane if the product is itself a form."""
    x, y = a - TRUE if 0 in a else a, b - TRUE if 0 in b else b
    linear = (b if 0 in a else FALSE) ^ (x if 0 in b else FALSE)
    if not x or not y:
        return None, linear
    if x == y:
        return None, linear ^ x
    both = x ^ y
    return frozenset((x, y, both)), linear ^ both


class Builder:
    def __init__(self, wires: Iterable[int]) -> None:
        """`wires` are those that do not start in |0⟩."""
        self.inputs = {wire: atom for atom, wire in enumerate(wires, 1)}
        self.atoms = len(self.inputs) + 1
        self.nodes: list[Node | None] = []
        self._ors: dict[Plane, Form] = {}
        self._phases: dict[Form, int] = {}
        self._signs: dict[frozenset[Form], int] = {}

    def toggle(self, base: Form, a: Form, b: Form, wire: int = -1) -> Form:
        """base + a·b"""
        plane, linear = split_product(a, b)
        if plane is None:
            return base ^ linear
        known = self._ors.get(plane)
        product = self.recognise(a, b) if known is None else known ^ linear
        if product is None:
            product = self.define(base, a, b, wire)
        else:
            self.nodes.append(Relation(product, ((a, b),)))
        if known is None:
            self._ors[plane] = product ^ linear
        return base ^ product

    def recognise(self, a: Form, b: Form) -> Form | None:
        """For subclasses: the form that a·b is proved to equal, though its factors are new."""
        return None

    def define(self, base: Form, a: Form, b: Form, wire: int) -> Form:
        """The product a·b, in terms of a new atom for base + a·b. That keeps forms short."""
        product = base | {atom := self.new_atom()}
        self.nodes.append(And(atom, product, a, b, wire))
        return product

    def new_atom(self) -> int:
        self.atoms += 1
        return self.atoms - 1

    def phase(self, form: Form, angle: int | Angle) -> None:
        if 0 in form:
            form, angle = form - TRUE, -angle
        if not form:
            return
        place = self._phases.setdefault(form, len(self.nodes))
        if place == len(self.nodes):
            self.nodes.append(None)
        earlier = self.nodes[place]
        phase = (earlier if isinstance(earlier, Phase) else Phase(form, 0)).plus(angle)
        self.nodes[place] = phase if phase.angle != 0 else None

    def sign(self, a: Form, b: Form) -> None:
        plane, linear = split_product(a, b)
        if plane is None:
            self.phase(linear, 4)
        elif (place := self._signs.pop(pair := frozenset((a, b)), None)) is not None:
            self.nodes[place] = None
        else:
            self._signs[pair] = len(self.nodes)
            self.nodes.append(Sign(a, b))

    def place(self, wire: int, form: Form) -> Form:
        """Note that a wire has come to hold a form, and give the form to go on with."""
        self.nodes.append(Hint(wire, form))
        return form if len(form) <= _LONGEST_FORM else self.gate(None, (wire,), [form], [NEW])[0]

    def gate(
        self,
        operation: Operation | None,
        wires: tuple[int, ...],
        forms: Sequence[Form],
        fates: Sequence[int],
    ) -> list[Form]:
        """What the operands hold afterwards. A fate but `READ` or `CLEARED` is a new atom."""
        atoms = tuple(fate if fate in (READ, CLEARED) else self.new_atom() for fate in fates)
        self.nodes.append(Gate(operation, wires, tuple(forms), atoms))
        return [
            form if atom == READ else FALSE if atom == CLEARED else frozenset((atom,))
            for form, atom in zip(forms, atoms, strict=True)
        ]

    def build(self, outputs: dict[int, Form]) -> Network:
        nodes = [node for node in self.nodes if node is not None]
        return Network(self.inputs, nodes, outputs, self.atoms)


class Rebuilder:
    """Copies a network into a builder node by node. The caller may give atoms other values."""

    def __init__(self, network: Network, builder: Builder | None = None) -> None:
        self.builder = builder or Builder(network.inputs)
        self.values = {atom: frozenset((atom,)) for atom in (0, *network.inputs.values())}
        """The new form of each old atom."""
        self._network = network
        self._hinted: dict[int, Form] = {}

    def form(self, old: Form) -> Form:
        if len(old) == 1:
            (atom,) = old
            return self.values[atom]
        return total(map(self.values.__getitem__, old))

    def base(self, node: And) -> Form:
        """The new form of what the node's product is added to."""
        return self.form(node.product - {node.atom})

    def copy(self, node: Node) -> None:
        builder, form = self.builder, self.form
        if type(node) is Hint:
            if self._hinted.get(node.wire) != (new := form(node.form)):
                self._hinted[node.wire] = new
                builder.nodes.append(Hint(node.wire, new))
        elif type(node) is And:
            value = builder.toggle(self.base(node), form(node.a), form(node.b), node.wire)
            self.values[node.atom] = value
        elif type(node) is Relation:
            pairs = tuple((form(a), form(b)) for a, b in node.pairs)
            builder.nodes.append(Relation(form(node.product), pairs))
        elif type(node) is Phase:
            builder.phase(form(node.form), node.angle)
        elif type(node) is Sign:
            builder.sign(form(node.a), form(node.b))
        elif type(node) is Gate:
            after = builder.gate(node.operation, node.wires, [*map(form, node.forms)], node.atoms)
            self.values.update((a, f) for a, f in zip(node.atoms, after, strict=True) if a > 0)

    def build(self) -> Network:
        outputs = self._network.outputs
        return self.builder.build({wire: self.form(form) for wire, form in outputs.items()})

    def copy_all(self) -> Network:
        """The network with its atoms numbered anew, and with equal products and phases made one."""
        for node in self._network.nodes:
            self.copy(node)
        return self.build()
