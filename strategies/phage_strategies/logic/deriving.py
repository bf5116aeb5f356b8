"""The joining and the deriving of the pass `ands`, on one region at a time."""

from __future__ import annotations

from phage.plugin import logic, xag
from phage_strategies.ands.candidates import Effort, candidates
from phage_strategies.ands.joining import joined
from phage_strategies.logic.sums import reshared

_WORK_PER_GATE = 30_000
_DERIVING = 150_000_000
_LARGEST = 160
"""The inputs and ANDs of a derived network."""


def joined_anew(region: xag.Region, seed: int) -> tuple[xag.Xag | None, int]:
    network = _as_forms(region.network)
    return _as_gates(region, joined(network, network.atoms)), _WORK_PER_GATE * region.network.nodes


def derived_anew(region: xag.Region, seed: int) -> tuple[xag.Xag | None, int]:
    effort = Effort(0, 0, _DERIVING, _DERIVING, _LARGEST, seed, 1, None, lambda: False)
    found = candidates(_as_forms(region.network), 0, effort)
    return _as_gates(region, found[-1] if len(found) > 1 else None), _DERIVING


def _as_forms(network: xag.Xag) -> logic.Network:
    """The inputs stay on their wires, and the outputs follow."""
    builder = logic.Builder(range(network.inputs))
    inputs = [frozenset((atom,)) for atom in builder.inputs.values()]
    forms = [form for node in (logic.FALSE, *inputs) for form in (node, node ^ logic.TRUE)]
    for kind, a, b in network.gates.tolist():
        x, y = forms[a], forms[b]
        form = builder.toggle(logic.FALSE, x, y) if kind == xag.AND else x ^ y
        forms += form, form ^ logic.TRUE
    return builder.build(dict(enumerate([*inputs, *(forms[each] for each in network.outputs)])))


def _as_gates(region: xag.Region, network: logic.Network | None) -> xag.Xag | None:
    if network is None:
        return None
    builder = xag.Builder(len(network.inputs))
    literals = {0: 1} | dict(zip(network.inputs.values(), builder.inputs, strict=True))

    def total(form: logic.Form) -> int:
        return builder.sum(literals[atom] for atom in sorted(form))

    for atom, product, a, b, _ in network.ands:
        literals[atom] = builder.xor(total(product - {atom}), builder.and_(total(a), total(b)))
    outputs = [*map(total, network.outputs.values())][len(network.inputs) :]
    new = reshared(builder.build(outputs))
    return new if region.admits(new) else None
