"""Between a network of the logic view and an `Xag` of all the values that it needs."""

from __future__ import annotations

from collections.abc import Iterator

from phage.views import logic
from phage.views.xag.network import AND, Builder, Xag


def of_forms(network: logic.Network) -> Xag:
    """Its inputs are the free atoms. Its outputs are what the other gates need, in turn, and then
    what the wires end with."""
    builder = Builder(len(network.free_atoms))
    literals = {0: 1} | dict(zip(network.free_atoms, builder.inputs, strict=True))

    def total(form: logic.Form) -> int:
        return builder.sum(literals[atom] for atom in sorted(form))

    for atom, product, a, b, _ in network.ands:
        literals[atom] = builder.xor(total(product - {atom}), builder.and_(total(a), total(b)))
    needed = (form for node in _needy(network) for form in logic.needs(node))
    return builder.build([*map(total, (*needed, *network.outputs.values()))])


def as_forms(gates: Xag, like: logic.Network) -> logic.Network | None:
    """`like` with the ANDs of a swept `Xag` that stands for it, each just before it is needed.

    None if a value reads an atom that only a later gate brings. It may have no `schedule`.
    """
    builder, outputs = logic.Builder(like.inputs), iter(gates.outputs.tolist())
    forms = {0: logic.FALSE} | {atom: frozenset((atom,)) for atom in builder.inputs.values()}
    waiting, brought = enumerate(gates.gates.tolist(), 1 + gates.inputs), len(forms)

    def form(literal: int) -> logic.Form:
        return forms[literal >> 1] ^ (logic.TRUE if literal & 1 else logic.FALSE)

    def needed(literal: int) -> logic.Form:
        while literal >> 1 > gates.inputs and literal >> 1 not in forms:
            node, (kind, a, b) = next(waiting)
            x, y = form(a), form(b)
            forms[node] = builder.toggle(logic.FALSE, x, y) if kind == AND else x ^ y
        return form(literal)

    try:
        for node in _needy(like):
            values = [needed(next(outputs)) for _ in logic.needs(node)]
            if isinstance(node, logic.Phase):
                builder.phase(values[0], node.angle)
            elif isinstance(node, logic.Gate):
                after = builder.gate(node.operation, node.wires, values, node.atoms)
                for new in (new for new, atom in zip(after, node.atoms, strict=True) if atom > 0):
                    forms[brought], brought = new, brought + 1
            else:
                builder.sign(*values)
        return builder.build({wire: needed(next(outputs)) for wire in like.outputs})
    except KeyError:
        return None


def _needy(network: logic.Network) -> Iterator[logic.Node]:
    return (
        node for node in network.nodes if isinstance(node, logic.Phase | logic.Sign | logic.Gate)
    )
