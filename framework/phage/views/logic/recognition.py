"""Putting a circuit's Toffolis in plain sight."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from phage.circuit import Circuit, expand
from phage.circuit.rows import is_gate, part, without_global_phase
from phage.views.logic.hadamards import carry_hadamards
from phage.views.logic.products import toffolis
from phage.views.logic.spelling import FEWEST_T, with_cczs

_SHORT, _SAMPLES = 8000, 8
"""A longer circuit is judged by so many samples, which have that many gates together."""
_MOST_T_FOR_EACH = 20
"""With more T gates for each Toffoli, the Toffolis are few."""


def classical(circuit: Circuit, among_t: bool = True) -> Circuit:
    """The same operator up to a global phase, with as few Hadamards as is easy.

    With `among_t`, which is not compiled, T gates that spell a CCZ become that gate.
    """
    if among_t and _spells_out(circuit):
        circuit = with_cczs(circuit)
    circuit = carry_hadamards(without_global_phase(circuit))
    return _commonest_pairs_first(expand(circuit, "swap"))


def has_toffolis(circuit: Circuit) -> bool:
    """Whether it may have enough of them, whole or spelt out, to be worth following."""
    whole = _count(circuit, "ccx", "ccz")
    is_fair = len(circuit) <= _SHORT or whole * _MOST_T_FOR_EACH >= _count(circuit, "t", "tdg")
    return bool(whole and is_fair) or _spells_out(circuit)


def _spells_out(circuit: Circuit) -> bool:
    """Whether T gates may stand for CCZs. In a long circuit, samples must show that they do."""
    places = np.flatnonzero(is_gate(circuit.rows, "t", "tdg"))
    if len(places) < FEWEST_T or len(circuit) <= _SHORT:
        return len(places) >= FEWEST_T
    for start in places[:: -(-len(places) // _SAMPLES)].tolist():
        sample = part(circuit, slice(start, start + _SHORT // _SAMPLES))
        found = _count(with_cczs(sample), "ccz") - _count(sample, "ccz")
        if found * _MOST_T_FOR_EACH >= _count(sample, "t", "tdg"):
            return True
    return False


def _commonest_pairs_first(circuit: Circuit) -> Circuit:
    """A CCZ's first two wires are its product's factors, so let them be those that recur most."""
    if not _count(circuit, "ccz"):
        return circuit
    places, rows = toffolis(circuit), circuit.rows.copy()
    is_ccz, wires = is_gate(rows[places], "ccz"), rows[places, 1:4].astype(np.int64)
    orders = np.sort(wires[is_ccz])[:, [[0, 1, 2], [0, 2, 1], [1, 2, 0]]]
    pairs = np.concatenate([orders[:, :, :2].reshape(-1, 2), np.sort(wires[~is_ccz, :2])])
    keys = pairs[:, 0] * circuit.wires + pairs[:, 1]
    _, numbers, counts = np.unique(keys, return_inverse=True, return_counts=True)
    best = counts[numbers[: 3 * len(orders)]].reshape(-1, 3).argmax(axis=1)
    rows[places[is_ccz], 1:4] = orders[np.arange(len(orders)), best]
    return replace(circuit, rows=rows)


def _count(circuit: Circuit, *gates: str) -> int:
    return int(is_gate(circuit.rows, *gates).sum())
