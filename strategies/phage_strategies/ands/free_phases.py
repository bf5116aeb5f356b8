"""Trading the T gates on a product's factors for an S gate on the product."""

from __future__ import annotations

from phage.plugin import Library, gf2
from phage_strategies.ands.builder import Rebuilder, split_product
from phage_strategies.ands.network import And, Network, Phase, Relation, total
from phage_strategies.ands.schedule import relation_of


def with_free_phases(network: Network, identities: Library) -> Network:
    """Three T gates on a, b and a + b go altogether, and then two of them become the third."""
    if network.loose_t < 2:
        return network
    phases = (node for node in network.nodes if type(node) is Phase)
    odd = {form for form, angle in phases if isinstance(angle, int) and angle & 1}
    planes = {
        place: split_product(*pairs[0])[0]
        for place, node in enumerate(network.nodes)
        if type(node) in (And, Relation) and len(pairs := relation_of(node).pairs) == 1
    }
    chosen = set()
    for least in (3, 2):
        for place, plane in planes.items():
            if plane and len(plane & odd) >= least:
                odd ^= plane
                chosen.add(place)
    return _traded(network, chosen, identities) if chosen else network


def _traded(network: Network, chosen: set[int], identities: Library) -> Network:
    """Add a controlled S as a phase on the product, and take it away as gadgets on the factors."""
    held, opened = identities["held-and"].rule(), identities["cs-as-gadgets"].rule()
    new = Rebuilder(network)
    for place, node in enumerate(network.nodes):
        new.copy(node)
        if place in chosen:
            product, (pair,) = relation_of(node)
            forms = [new.form(form) for form in (*pair, product)]
            for terms, sign in ((held.right, 1), (opened.right, -1)):
                for term in terms:
                    parity = total(forms[wire] for wire in gf2.ones(sum(term.polynomial)))
                    new.builder.phase(parity, term.angle * sign)
    return new.build()
