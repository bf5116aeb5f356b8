"""The joining and the deriving of the pass `ands`, on one region at a time."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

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


def _as_forms(gates: xag.Xag) -> logic.Network:
    """The inputs stay on their wires, and the outputs follow."""
    outputs = xag.integers([*range(2, 2 * gates.inputs + 2, 2), *gates.outputs])
    inputs = logic.Builder(range(gates.inputs)).inputs
    like = logic.Network(inputs, [], dict.fromkeys(range(len(outputs)), logic.FALSE), 0)
    return cast(logic.Network, xag.as_forms(replace(gates, outputs=outputs), like))


def _as_gates(region: xag.Region, network: logic.Network | None) -> xag.Xag | None:
    if network is None:
        return None
    gates = xag.of_forms(network)
    new = reshared(replace(gates, outputs=gates.outputs[gates.inputs :]))
    return new if region.admits(new) else None
