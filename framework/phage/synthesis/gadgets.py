"""Gates for a block's diagonal operator, with the T gadgets or the CCZs that a search found."""

from __future__ import annotations

import numpy as np

from phage.circuit.rows import Rows, gate_rows, is_gate, joined
from phage.errors import InternalError
from phage.kernels import Array
from phage.polynomial import CubicForm, PhasePolynomial, bits, is_clifford
from phage.polynomial.polynomial import ccz_spans
from phage.synthesis.chain import Chain
from phage.synthesis.diagonal import clifford_rows
from phage.synthesis.nesting import may_nest, nested
from phage.synthesis.network import parity_network
from phage.synthesis.toffolis import ccz_network

_NETWORK_LIMIT = 100_000
"""Past this many gadgets, only the chain is tried."""
_WINDOWS = 32, 128
"""The narrow one does better where neighbours in the list have much in common."""
_HANDICAP = 1.5
"""A way that does not gather T gates into layers must save a third of the CNOTs to be chosen."""
_CHEAP = 5
"""At this many CNOTs for each parity, nesting is not tried."""
_CCZ_ANGLES = np.array([1, 1, 1, 1, 7, 7, 7])


def diagonal_rows(
    old: Array, angles: Array, found: PhasePolynomial | CubicForm, places: Array
) -> Rows:
    """Gates that equal the old gadgets, and leave variable v on wire places[v]."""
    if isinstance(found, CubicForm):
        spans = ccz_spans(found.cczs)
        proper = bits.weights(spans).min(axis=1, initial=1) > 0
        old = np.concatenate([old, spans[proper].reshape(-1, old.shape[1])])
        angles = np.concatenate([angles, -np.tile(_CCZ_ANGLES, proper.sum())])
        cczs, parities = _ccz_rows(found.cczs[proper], len(places)), bits.odd_rows(found.rest)
    else:
        cczs, parities = joined(()), found.parities
    eighths, remainder = _split(old, angles, parities)
    clifford = clifford_rows(*remainder, len(places))
    return joined([clifford, cczs, _gadget_rows(parities, eighths, places)])


def _split(old: Array, angles: Array, new: Array) -> tuple[Array, tuple[Array, Array]]:
    """Odd angles for the new parities, and the gadgets that are then left, checked to be Clifford.

    A parity that was there before keeps its angle, which keeps what is left small.
    """
    both = np.concatenate([old, new])
    first = bits.first_occurrences(both)
    totals = np.bincount(first[: len(old)], angles, len(both)).astype(np.int64)
    eighths = totals[first[len(old) :]] & 7 | 1
    np.subtract.at(totals, first[len(old) :], eighths)
    left = np.flatnonzero(totals & 7)
    if not is_clifford(both[np.flatnonzero(totals & 1)]):
        raise InternalError("a search's result is not equal to its start; nothing was written")
    return eighths, (both[left], totals[left] & 7)


def _ccz_rows(cczs: Array, wires: int) -> Rows:
    def build(items: Array, wires: int, _: int) -> Rows:
        return ccz_network(items, wires)

    rows = ccz_network(cczs, wires)
    if _cnots(rows) > 3 * _CHEAP * len(cczs) and may_nest(cczs, wires):
        return min(rows, nested(cczs, wires, build), key=len)
    return rows


def _gadget_rows(parities: Array, eighths: Array, places: Array) -> Rows:
    """In layers or, if that is much longer, nested."""

    def build(items: Array, wires: int, first: int) -> Rows:
        return parity_network(items[:, 0], eighths[first:], np.arange(wires), _WINDOWS[0])

    rows, items = _flat_rows(parities, eighths, places), parities[:, None]
    if may_nest(items, len(places)) and (cnots := _cnots(rows)) > _CHEAP * len(items):
        other = joined([nested(items, len(places), build), _swaps(places)])
        return other if _HANDICAP * _cnots(other) < cnots else rows
    return rows


def _flat_rows(parities: Array, eighths: Array, places: Array) -> Rows:
    """By the network or, if that is much longer, by the chain."""
    network = None
    if len(parities) <= _NETWORK_LIMIT:
        windows = _WINDOWS if len(parities) > _WINDOWS[-1] else _WINDOWS[-1:]
        network = min((parity_network(parities, eighths, places, w) for w in windows), key=len)
        if 4 * (cnots := _cnots(network)) <= bits.weights(parities).sum():
            return network
    chain, swaps = Chain(parities, eighths), _swaps(places)
    if network is not None and cnots <= _HANDICAP * chain.cnots + 3 * len(swaps):
        return network
    return joined([chain.rows(), swaps])


def _cnots(rows: Rows) -> int:
    return int(is_gate(rows, "cx").sum() + 3 * is_gate(rows, "swap").sum())


def _swaps(places: Array) -> Rows:
    """Swaps that move wire v's value to places[v]."""
    goals, pairs = places.tolist(), []
    for wire in range(len(goals)):
        while (other := goals[wire]) != wire:
            goals[wire], goals[other] = goals[other], other
            pairs.append((wire, other))
    return gate_rows("swap", *np.array(pairs, np.int32).reshape(-1, 2).T)
