"""Trading the T gates on a product's factors for an S gate on the product."""

from __future__ import annotations

from phage.plugin import Context, gf2, logic
from phage_strategies.ands.gadgets import free_phase


def with_free_phases(network: logic.Network, context: Context) -> logic.Network:
    """Three T gates on a, b and a + b go altogether, and then two of them become the third."""
    if network.loose_t < 2:
        return network
    phases = (node for node in network.nodes if type(node) is logic.Phase)
    odd = {form for form, angle in phases if isinstance(angle, int) and angle & 1}
    planes = {
        place: logic.split_product(*node.pairs[0])[0]
        for place, node in enumerate(network.nodes)
        if isinstance(node, logic.And | logic.Relation) and len(node.pairs) == 1
    }
    chosen = set()
    for least in (3, 2):
        for place, plane in planes.items():
            if plane and len(plane & odd) >= least:
                odd ^= plane
                chosen.add(place)
    if not chosen or not (gadgets := free_phase(context)):
        return network
    new = logic.Rebuilder(network)
    for place, node in enumerate(network.nodes):
        new.copy(node)
        if place in chosen and isinstance(node, logic.And | logic.Relation):
            forms = [new.form(form) for form in (*node.pairs[0], node.product)]
            for mask, eighths in gadgets:
                new.builder.phase(logic.total(forms[k] for k in gf2.ones(mask)), eighths)
    return new.build()
