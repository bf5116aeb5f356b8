"""A cheapest network for each affine class of functions, by drawing small networks at random."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from phage.discovery.networks import boolean_text
from phage.errors import counted
from phage.kernels import Array
from phage.support.gf2 import ones
from phage.tactics.boolean.spectra import VARIABLES, invariants
from phage.views.xag import Builder, Xag, cone

MOST_INPUTS = 5
"""On six there are 150,357 classes. The few that circuits have are found on those circuits."""
_DRAWS = 300_000
"""For each number of ANDs. With these, all the classes on five inputs turn up."""
_DENSITY = 0.2
"""The chance that a sum has a further term. Short sums give networks with few XORs."""


def class_identities(inputs: int, seed: int) -> dict[str, str]:
    """By name, the text of an identity for each class that was met. Fewer ANDs are tried first."""
    rng, known, texts = np.random.default_rng(seed), set[int](), {}
    source = f"Found by `phage identities discover --classes {inputs} --seed {seed}`."
    for ands in range(inputs):
        new = [(key, net) for key, net in _lightest(inputs, ands, rng) if key not in known]
        known.update(key for key, _ in new)
        for number, (_, network) in enumerate(new, 1):
            doc = f"An affine class that takes {counted(ands, 'AND')}."
            name = f"class-{ands}-{number}"
            texts[name] = boolean_text(name, doc, source, None, network)
    return texts


def _lightest(inputs: int, ands: int, rng: np.random.Generator) -> Iterator[tuple[int, Xag]]:
    """The invariant of each class among the draws, and its network with the fewest XORs."""
    signals, masks = [np.full(_DRAWS, table) for table in VARIABLES[:inputs]], []
    for _ in range(ands):
        masks += [_drawn(rng, 0, len(signals)) | rng.integers(2, size=_DRAWS) for _ in range(2)]
        signals.append(_summed(signals, masks[-2]) & _summed(signals, masks[-1]))
    masks.append(_drawn(rng, inputs, len(signals)) if ands else np.full(_DRAWS, 6))
    keys = invariants(_summed(signals, masks[-1]), MOST_INPUTS)
    xors = np.bitwise_count(np.array(masks) >> 1).sum(axis=0)
    order = np.lexsort((np.bitwise_count(masks).sum(axis=0), xors))
    for draw in order[np.sort(np.unique(keys[order], return_index=True)[1])]:
        yield int(keys[draw]), _network(inputs, [int(mask[draw]) for mask in masks])


def _drawn(rng: np.random.Generator, first: int, stop: int) -> Array:
    """Sums of these signals. Bit 0 is for the constant."""
    terms = rng.random((_DRAWS, stop - first)) < _DENSITY
    masks: Array = terms @ (2 << np.arange(first, stop)) | 2 << rng.integers(first, stop, _DRAWS)
    return masks


def _summed(signals: list[Array], masks: Array) -> Array:
    terms = enumerate([np.full(_DRAWS, ~np.uint64(0)), *signals])
    total: Array = np.bitwise_xor.reduce([(masks >> i & 1).astype(np.uint64) * t for i, t in terms])
    return total


def _network(inputs: int, masks: list[int]) -> Xag:
    """On those inputs that it reads."""
    used = [wire for wire in range(inputs) if any(mask >> wire & 2 for mask in masks)]
    builder = Builder(len(used))
    signals = [1, *(2 + 2 * used.index(wire) if wire in used else 0 for wire in range(inputs))]
    sums = (builder.sum(signals[place] for place in ones(mask)) for mask in masks)
    for _ in range(len(masks) // 2):
        signals.append(builder.and_(next(sums), next(sums)))
    output = next(sums)
    return cone(builder.build([]), [output])
