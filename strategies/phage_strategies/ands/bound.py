"""A lower bound on the ANDs of a classical function."""

from __future__ import annotations

import random

from phage_strategies.ands.functions import Echelon, Functions
from phage_strategies.ands.network import TRUE, Network

_MOST_OUTPUTS = 2500
"""The time for the bound grows with the square of their number."""
_SPARE_SAMPLES = 1024


def fewest_ands(network: Network) -> int | None:
    """The dimensions that the outputs add to the affine functions of the inputs.

    An AND adds one at most, so no network of ANDs, XORs and NOTs has fewer. Functions that are
    independent on samples are independent, so the bound needs no proof. None for a network that
    is not classical, or is too wide.
    """
    inputs = len(network.inputs)
    outputs = {form for form in network.outputs.values() if form and max(form) > inputs}
    if not network.is_classical or len(outputs) > _MOST_OUTPUTS:
        return None
    functions = Functions(2 * len(outputs) + inputs + _SPARE_SAMPLES, random.Random(0))
    for place in range(1, inputs + 1):  # one more sample for each input puts them in echelon form
        drawn = functions.signature(frozenset((-place,)))
        functions.signatures[-place] = drawn | 1 << functions.samples + place - 1
    functions.signatures[0] = (1 << functions.samples + inputs + 1) - 1
    signature, span = functions.simulate(network), Echelon()
    for form in (TRUE, *(frozenset((atom,)) for atom in network.inputs.values())):
        span.add(signature(form))
    return sum(span.add(signature(form)) for form in outputs)
