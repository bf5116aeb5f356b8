"""A lower bound on the ANDs of a classical function."""

from __future__ import annotations

import random

import numpy as np

from phage.plugin import bits, gf2, logic
from phage_strategies.ands.simulation import Simulation

_MOST_OUTPUTS = 2500
"""The time for the bound grows with the square of their number."""
_MOST_TABLED = 16
"""The inputs up to which the degree is found. Each further one doubles the truth tables."""
_SPARE_SAMPLES = 1024
"""Too few samples can only make the bound lower than it might be."""


def fewest_ands(network: logic.Network) -> int | None:
    """The dimensions that the outputs add to the affine functions, or their degree less one.

    No network of ANDs, XORs and NOTs has fewer ANDs than either of these numbers. Functions
    that are independent on samples are independent, so the bound needs no proof. None for a network
    that is not classical, or is too wide.
    """
    inputs = len(network.inputs)
    outputs = {form for form in network.outputs.values() if form and max(form) > inputs}
    if not network.is_classical or len(outputs) > _MOST_OUTPUTS:
        return None
    simulation = Simulation(2 * len(outputs) + inputs + _SPARE_SAMPLES, random.Random(0))
    for place in range(1, inputs + 1):  # one more sample for each input puts them in echelon form
        drawn = simulation.signature(frozenset((-place,)))
        simulation.signatures[-place] = drawn | 1 << simulation.samples + place - 1
    simulation.signatures[0] = (1 << simulation.samples + inputs + 1) - 1
    signature, span = simulation.simulate(network), gf2.LinearMap()
    for form in (logic.TRUE, *(frozenset((atom,)) for atom in network.inputs.values())):
        span.add(signature(form))
    rank = sum(span.add(signature(form)) for form in outputs)
    is_small = inputs <= _MOST_TABLED and len(network.ands) <= _MOST_OUTPUTS
    return max(rank, _degree(network, outputs) - 1) if is_small else rank


def _degree(network: logic.Network, outputs: set[logic.Form]) -> int:
    """From whole truth tables, each turned into its algebraic normal form."""
    inputs, degree = len(network.inputs), 0
    points, simulation = np.arange(1 << inputs), Simulation(1 << inputs, random.Random(0))
    sizes = np.arange(inputs + 1)[:, None]
    variables = bits.to_ints(bits.pack(points >> sizes[:-1] & 1))
    simulation.signatures |= {-place: table for place, table in enumerate(variables, 1)}
    of_degree = bits.to_ints(bits.pack(np.bitwise_count(points) == sizes))
    for table in map(simulation.simulate(network), outputs):
        for place, variable in enumerate(variables):
            table ^= table << (1 << place) & variable
        degree = max([degree, *(size for size, chosen in enumerate(of_degree) if table & chosen)])
    return degree
