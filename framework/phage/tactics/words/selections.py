"""Selections: multiplexer trees, shifts and rotations, found from their cofactors.

A node is a selection if each choice of a few controls makes it some other signal or a constant.
Those choices are kept as one shared decision diagram, and that is a network of multiplexers.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from phage.tactics.words.draft import BUSY, Draft, Outside
from phage.tactics.words.families import Families
from phage.views import xag
from phage.views.xag import AND

_MOST_CONTROLS = 10
_STEPS_PER_GATE, _STEPS = 20, 100_000
_SAVING = 0.75
"""Rewriting cuts would save a quarter of the ANDs with a control, by making one of four a sum."""


class _Diagrams:
    """A diagram is a literal of the network, or from `first` on a choice, negated if it is odd."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.first = draft, 2 * draft.network.nodes
        self.choices: list[tuple[int, int, int]] = []
        """The rank of a control, and the diagrams where it is 0 and 1. High ranks come first."""
        self.controls: list[int] = []
        self._made: dict[tuple[int, int, int], int] = {}
        self._results: dict[tuple[int, int, int], int | None] = {}

    def control(self, node: int) -> int:
        self.controls.append(node)
        return self._choice(len(self.controls) - 1, 0, 1)

    def _choice(self, rank: int, low: int, high: int) -> int:
        if low == high:
            return low
        key = rank, low & -2, high ^ (low & 1)
        if key not in self._made:
            self._made[key] = self.first + 2 * len(self.choices)
            self.choices.append(key)
        return self._made[key] ^ (low & 1)

    def split(self, diagram: int) -> tuple[int, int, int]:
        if diagram < self.first:
            return -1, diagram, diagram
        rank, low, high = self.choices[diagram - self.first >> 1]
        return rank, low ^ (diagram & 1), high ^ (diagram & 1)

    def gate(self, kind: int, a: int, b: int) -> int | None:
        """None if some choice leaves a gate on two signals."""
        a, b = min(a, b), max(a, b)
        if a < 2 or a >> 1 == b >> 1:
            return a ^ b if kind != AND else b if a in (1, b) else 0
        if b < self.first:
            return None
        if (kind, a, b) not in self._results:
            self.draft.work += 4
            x, y = self.split(a), self.split(b)
            rank = max(x[0], y[0])
            x, y = x if x[0] == rank else (rank, a, a), y if y[0] == rank else (rank, b, b)
            low = self.gate(kind, x[1], y[1])
            high = None if low is None else self.gate(kind, x[2], y[2])
            is_lost = low is None or high is None
            self._results[kind, a, b] = None if is_lost else self._choice(rank, low or 0, high or 0)
        return self._results[kind, a, b]


def rewrite_selections(draft: Draft, families: Families) -> None:
    controls = _controls(draft.network)
    offers = (
        [(m.name, n) for m in families.multiplexers if (n := m.network(1, 1, 1)) is not None]
        if len(controls) > 1
        else []
    )
    if not offers:
        return
    name, multiplexer = min(offers, key=lambda offer: offer[1].ands)
    diagrams = _Diagrams(draft)
    found, asked, is_pure = _selections(diagrams, controls)
    others = Outside(found.keys() - {*diagrams.controls})
    for group in _groups(asked):
        mark = draft.mark()
        draft.tries += 1
        nodes = {node for node in group if node not in is_pure}
        roots = draft.still_read(sorted(nodes), nodes)
        made: dict[int, int] = {}
        pairs = [(2 * x, _built(diagrams, multiplexer, found[x], made)) for x in roots]
        new = draft.cone([each >> 1 for _, each in pairs], range(mark[0]))
        old = draft.cone(roots, others)
        leaves = draft.leaves(old)
        freed = draft.freed(roots, leaves)
        gating = draft.ands(x for x in freed if is_pure.intersection(draft.operands(x)))
        if roots and draft.ands(new) < _SAVING * gating and draft.gone.isdisjoint(freed):
            draft.rewrite(name, draft.ands(freed) - draft.ands(new), pairs, sorted(leaves))
            draft.commit(freed)
        else:
            draft.undo(mark)


def _controls(network: xag.Xag) -> set[int]:
    """Busy signals that mostly meet quieter ones in ANDs, and what decoders make those from."""
    reads, rows = xag.references(network), network.rows
    pairs = network.gates[network.gates[:, 0] == AND, 1:] >> 1
    wins = np.bincount(pairs[reads[pairs] > reads[pairs[:, ::-1]]], minlength=network.nodes)
    is_control = (reads >= BUSY) & (2 * wins > reads)
    for _ in range(3):
        decoded = rows[is_control & (rows[:, 0] == AND), 1:] >> 1
        is_shared = np.bincount(decoded.ravel(), minlength=network.nodes) >= 2
        is_control[decoded[(is_shared | is_control)[decoded].all(axis=1)]] = True
    return set(np.flatnonzero(is_control).tolist())


def _selections(
    diagrams: _Diagrams, controls: set[int]
) -> tuple[dict[int, int], dict[int, frozenset[int]], set[int]]:
    """Each selection's diagram and controls, and the nodes that are made of controls alone."""
    draft, nothing = diagrams.draft, frozenset[int]()
    found: dict[int, int] = {}
    asked: dict[int, frozenset[int]] = {}
    pure, limit = set[int](), draft.work + _STEPS + _STEPS_PER_GATE * draft.network.nodes
    for gate in range(draft.network.inputs + 1, draft.network.nodes):
        kind, a, b = draft.rows[gate]
        x, y = a >> 1, b >> 1
        for node in x, y:
            if node in controls and node not in pure:
                found[node], asked[node] = diagrams.control(node), frozenset([node])
                pure.add(node)
        if (x in found or y in found) and gate not in draft.gone and draft.work < limit:
            both = asked.get(x, nothing) | asked.get(y, nothing)
            sides = found.get(x, 2 * x) ^ (a & 1), found.get(y, 2 * y) ^ (b & 1)
            if len(both) <= _MOST_CONTROLS and (made := diagrams.gate(kind, *sides)) is not None:
                found[gate], asked[gate] = made, both
                pure.update([gate] * (x in pure and y in pure))
    draft.work += draft.network.nodes
    return found, asked, pure


def _groups(asked: dict[int, frozenset[int]]) -> Iterator[list[int]]:
    """The nodes under each largest set of at least two controls."""
    by_controls: dict[frozenset[int], list[int]] = {}
    for node, controls in asked.items():
        by_controls.setdefault(controls, []).append(node)
    largest: dict[frozenset[int], list[int]] = {}
    holding: dict[int, list[frozenset[int]]] = {}
    for controls in sorted(by_controls, key=len, reverse=True):
        whole = next(
            (each for each in holding.get(min(controls), ()) if controls <= each), controls
        )
        for control in controls if whole not in largest else ():
            holding.setdefault(control, []).append(whole)
        largest.setdefault(whole, []).extend(by_controls[controls])
    return (nodes for controls, nodes in largest.items() if 1 < len(controls) < len(nodes) // BUSY)


def _built(diagrams: _Diagrams, multiplexer: xag.Xag, diagram: int, made: dict[int, int]) -> int:
    rank, *sides = diagrams.split(diagram & -2)
    if rank >= 0 and diagram & -2 not in made:
        low, high = (_built(diagrams, multiplexer, side, made) for side in sides)
        (made[diagram & -2],) = diagrams.draft.add(
            multiplexer, [2 * diagrams.controls[rank], low, high]
        )
    return made[diagram & -2] ^ (diagram & 1) if rank >= 0 else diagram
