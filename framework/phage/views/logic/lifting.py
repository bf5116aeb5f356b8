"""Following a circuit's wires as Boolean functions."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from phage.circuit import GATES, Circuit, Operation
from phage.circuit.rows import touched_wires
from phage.views.logic.builder import Builder
from phage.views.logic.network import CLEARED, FALSE, NEW, READ, TRUE, Form, Network, Relation
from phage.views.logic.products import Products
from phage.views.stretches import DIAGONAL_OPERANDS

_EIGHTHS = {gate.name: gate.eighths for gate in GATES if gate.eighths}
_READ = {gate.name: int(count) for gate, count in zip(GATES, DIAGONAL_OPERANDS, strict=True)}


def lift(circuit: Circuit, zeros: Collection[int] = (), reuses: Products | None = None) -> Network:
    """The network of a circuit of core gates, on the wires that it touches and on `zeros`.

    Those start in |0⟩. Each product is formed once, unless `reuses` says which are formed anew.
    """
    inputs = [wire for wire in touched_wires(circuit).tolist() if wire not in zeros]
    follower = Follower(Builder(inputs) if reuses is None else _Reusing(inputs, reuses), zeros)
    for operation in circuit:
        follower.follow(operation)
    return follower.builder.build(follower.forms)


class Follower:
    """Gives gates to a builder one by one. `forms` has what each wire then holds."""

    def __init__(self, builder: Builder, zeros: Iterable[int] = ()) -> None:
        inputs = {wire: frozenset((atom,)) for wire, atom in builder.inputs.items()}
        self.builder = builder
        self.forms = dict(sorted((dict.fromkeys(zeros, FALSE) | inputs).items()))

    def follow(self, operation: Operation) -> None:
        gate, wires = operation.gate, operation.wires
        forms, builder = self.forms, self.builder
        if operation.condition is not None:
            self._other(operation)
        elif gate == "cx":
            self._set(wires[1], forms[wires[1]] ^ forms[wires[0]])
        elif gate == "ccx":
            a, b, target = wires
            self._set(target, builder.toggle(forms[target], forms[a], forms[b], target))
        elif gate in ("x", "y"):
            if gate == "y":
                builder.phase(forms[wires[0]], 4)
            forms[wires[0]] ^= TRUE
        elif gate in _EIGHTHS or gate == "p":
            builder.phase(forms[wires[0]], _EIGHTHS.get(gate) or operation.angles[0])
        elif gate == "cz":
            builder.sign(forms[wires[0]], forms[wires[1]])
        elif gate == "ccz":
            builder.sign(builder.toggle(FALSE, forms[wires[0]], forms[wires[1]]), forms[wires[2]])
        elif gate == "swap":
            for control, target in (wires, wires[::-1], wires):
                self._set(target, forms[target] ^ forms[control])
        else:
            self._other(operation)

    def _set(self, wire: int, form: Form) -> None:
        if form != self.forms[wire]:
            self.forms[wire] = self.builder.place(wire, form)

    def _other(self, operation: Operation) -> None:
        wires, read = operation.wires, _READ[operation.gate]
        clears = operation.gate == "reset" and operation.condition is None
        fates = [READ] * read + [CLEARED if clears else NEW] * (len(wires) - read)
        after = self.builder.gate(operation, wires, [self.forms[w] for w in wires], fates)
        self.forms.update(zip(wires, after, strict=True))


class _Reusing(Builder):
    """A product that is computed again is a new atom, though it is an old function."""

    def __init__(self, wires: Iterable[int], reuses: Products) -> None:
        super().__init__(wires)
        self._uses = zip(reuses.source.tolist(), reuses.terms.tolist(), strict=True)
        self._products: list[Form] = []

    def toggle(self, base: Form, a: Form, b: Form, wire: int = -1) -> Form:
        source, terms = next(self._uses)
        product = (a if terms & 1 else FALSE) ^ (b if terms & 2 else FALSE)
        product ^= TRUE if terms & 4 else FALSE
        if source == Products.NEW:
            product = self.define(base, a, b, wire)
        elif source != Products.LINEAR:
            product ^= self._products[source]
            self.nodes.append(Relation(product, ((a, b),)))
        self._products.append(product)
        return base ^ product
