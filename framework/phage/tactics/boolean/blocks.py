"""The tactic of the identities with several outputs, many inputs or `given`.

One output, the anchor, is sought among the gates of a window. That tells what the identity's wires
are. Its cheaper side is then simulated on those, and takes over every gate of the window that is a
sum of its signals. So the other outputs may be spelt in any way, or be missing.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import islice, product
from operator import or_

import numpy as np

from phage.support.gf2 import LinearMap, combine, ones
from phage.tactics.boolean.bottlenecks import Bottlenecks
from phage.tactics.boolean.candidates import candidates
from phage.tactics.boolean.classes import FEW, fits_a_cut
from phage.tactics.boolean.patterns import Pattern, Patterns
from phage.tactics.boolean.placing import Block, Placement, placed
from phage.tactics.boolean.spectra import Ways, changes, frame_of, spectra
from phage.tactics.boolean.windows import Window, alike, promising
from phage.tactics.moves import Proposal
from phage.views.xag import Move, Rewrite, Xag, evaluated, references

Wires = dict[int, int]
"""For inputs of the identity, signed masks of a block's nodes."""
_CHANGES, _STEPS = 4096, 2_000_000
"""How many ways to place the anchor are tried at one gate, and the steps to find them."""
_AFFINE_GATES = 3
"""Of a window, at which more than permutations are tried."""
_PATIENCE, _PATIENCE_PER_HIT = 1_000_000, 50_000
"""Gates that may be simulated for one identity. A million take about half a second."""
_MOST_FREE = 4
"""Wires that only `given` ties to the others."""
_WIDER, _ASSUMED_CHANGES = 12, 48
"""The leaves of the window in which `given` is to hold, and the changes that are tried there."""
_LARGEST_WINDOW = 2000
_WORK_PER_GATE, _WORK_PER_NODE = 400, 8000


class BlockRewriting:
    view = "logic"

    def __init__(self, name: str, patterns: Patterns, users: bool) -> None:
        self.name, self.users, self._patterns = name, users, patterns

    def propose(self, network: Xag, rng: np.random.Generator, limit: int) -> Proposal:
        patterns = (p for p in self._patterns() if p.network.inputs > FEW or not fits_a_cut(p))
        patterns = (p for p in patterns if p.nonlinear)
        searches = [_Search(network, p) for p in patterns if p.network.ands < network.ands]
        found = [placement for search in searches for placement in search.placements()]
        rewrites, gone, kept = list[Rewrite](), set[int](), set[int]()
        for each in sorted(found, key=lambda placement: -placement.rewrite.gain):
            if gone.isdisjoint(each.gone | each.kept) and kept.isdisjoint(each.gone):
                rewrites.append(each.rewrite)
                gone |= each.gone
                kept |= each.kept
        work = sum(_WORK_PER_NODE * network.nodes + _WORK_PER_GATE * s.gates for s in searches)
        moves = [Move.of(self.name, network, rewrites)] if rewrites else []
        return Proposal(moves, len(searches) * len(network.gates), work)


def _in_order(supports: list[int]) -> list[int]:
    """The inputs, so that outputs soon have all of theirs, and a wrong guess soon shows."""
    wires, reached = list[int](), 0
    while waiting := [mask for mask in supports if mask & ~reached]:
        mask = min(waiting, key=lambda m: ((m & ~reached).bit_count(), -m.bit_count()))
        wires += ones(mask & ~reached)
        reached |= mask
    return wires


class _Search:
    """For the places of one identity in one network."""

    def __init__(self, network: Xag, pattern: Pattern) -> None:
        self._network, self._pattern, self._counts = network, pattern, references(network)
        reached = reduce(or_, (pattern.supports[output] for output in pattern.anchors))
        self._outputs = [o for o in pattern.nonlinear if not pattern.supports[o] & ~reached]
        supports = [pattern.supports[output] for output in self._outputs]
        self._wires = wires = _in_order(supports)
        self._supports = [sum(1 << wires.index(wire) for wire in ones(mask)) for mask in supports]
        self._spectrum = spectra(pattern.table_on(pattern.anchors[0], wires), len(wires))[0]
        spelt = 4 * len(pattern.function.gates) + 32 * pattern.network.ands + 64
        self._size = min(spelt, _LARGEST_WINDOW)
        self._window = Window.of(network, len(self._wires), self._size)
        self._known: dict[tuple[int, ...], Wires | None] = {}
        self.gates = 0
        """How many it has simulated."""

    def placements(self) -> Iterator[Placement]:
        pattern, patience = self._pattern, _PATIENCE + 10 * self._network.nodes
        if pattern.given is not None and pattern.given.inputs > len(self._wires) + _MOST_FREE:
            return
        windows = candidates(self._network, pattern, self._size // 2)
        windows = promising(self._window, windows, pattern.network.ands, self._spectrum)
        for root, *leaves in windows.tolist():
            block = Block.of(self._window, leaves, root, self._counts)
            self.gates += 200 + len(block.nodes)
            found = self._placed(block) if pattern.given is None else self._assuming(block, root)
            if found:
                patience += _PATIENCE_PER_HIT
                yield found
            if self.gates > patience:
                return

    def _changes(self, block: Block) -> Iterator[Wires]:
        """Those that make a gate the anchor. Permutations come first, as they need no XORs."""
        gates = sorted(
            alike(self._window, self._spectrum), key=lambda p: (not block.exposed[p], -p)
        )
        tables, size = self._window.values[[place + 1 for place in gates]], len(self._wires)
        for ways, table in product(self._permutations(block), tables):
            self.gates += 100 + len(self._spectrum) // 8
            for row in changes(self._spectrum, spectra(table[None], size)[0], ways, _CHANGES):
                yield dict(zip(self._wires, row.tolist(), strict=True))
        frame = frame_of(self._spectrum)
        coordinates = LinearMap.coordinates(frame.basis)
        units = {wire: coordinates(1 << place) for place, wire in enumerate(self._wires)}
        for spectrum in spectra(tables[:_AFFINE_GATES], size) if gates else ():
            self.gates += 1000 + 4 * len(spectrum)
            for row in changes(
                frame.spectrum, spectrum, Ways.affine(size, _STEPS), _CHANGES
            ).tolist():
                yield {wire: combine(unit, row) for wire, unit in units.items()}

    def _permutations(self, block: Block) -> list[Ways]:
        """First only those under which some gate has just the inputs of each output."""
        every = Ways.permuting(block.leaves, _STEPS)
        wanted, offered = np.zeros((2, len(self._spectrum)), np.bool_)
        wanted[self._supports], offered[[*map(block.support, block.tables)]] = True, True
        return [every._replace(wanted=wanted, offered=offered)] * (wanted.sum() > 1).item() + [
            every
        ]

    def _placed(self, block: Block) -> Placement | None:
        if (key := (*block.tables, *map(bool, block.exposed))) not in self._known:
            self._known[key] = self._best_change(block)
        wires = self._known[key]
        return None if wires is None else placed(self._pattern, block, wires)

    def _best_change(self, block: Block) -> Wires | None:
        """The one with most outputs among the gates, or the sums of those read from outside."""
        linear = LinearMap((table, 0) for table in (block.ones, *block.tables[: block.leaves]))
        rests = [linear.split(table)[0] for table in block.tables]
        exposed = LinearMap((r, 0) for r, count in zip(rests, block.exposed, strict=True) if count)
        network, there, best, most = self._pattern.network, set(rests), None, 0
        for wires in self._changes(block):
            self.gates += (30 + len(network.gates)) * (1 + len(self._spectrum) // 4096)
            inputs = [block.sum(wires.get(wire, 0)) for wire in range(network.inputs)]
            values = evaluated(network, inputs, block.ones)
            outputs = [linear.split(values[network.outputs[o]])[0] for o in self._outputs]
            counts = sum(o in there for o in outputs), sum(o in exposed for o in outputs)
            if len(outputs) == counts[1] or (len(outputs) == counts[0] > len(exposed)):
                return wires
            best, most = (wires, sum(counts)) if sum(counts) > most else (best, most)
        return best

    @cached_property
    def _wider(self) -> tuple[Bottlenecks, Window]:
        network, size, leaves = self._network, self._size + 200, max(_WIDER, len(self._wires))
        return Bottlenecks(network, leaves, size // 2), Window.of(network, leaves, size)

    def _assuming(self, block: Block, root: int) -> Placement | None:
        """`given` must hold in a wider window, whose leaves are further down."""
        (bottlenecks, window), leaves = self._wider, block.nodes[: block.leaves]
        wide = Block.of(window, bottlenecks.beneath(leaves), root, self._counts)
        self.gates += 500 + 10 * len(wide.nodes)
        if not set(leaves) <= set(wide.nodes):
            return None
        masks = [1, *(2 << wide.nodes.index(leaf) for leaf in leaves)]
        for change in islice(self._changes(block), _ASSUMED_CHANGES):
            wires = self._completed(wide, {w: combine(mask, masks) for w, mask in change.items()})
            if self._where_given(wide, wires) == wide.ones:
                return placed(self._pattern, wide, wires)
        return None

    def _completed(self, block: Block, wires: Wires) -> Wires:
        """Each wire that is left takes the first signal with which `given` can hold."""
        for wire in sorted(set(range(self._pattern.network.inputs)) - wires.keys()):
            as_zero, as_one = (self._where_given(block, wires | {wire: bit}) for bit in (0, 1))
            masks = (2 << place | flip for place in range(len(block.nodes)) for flip in (0, 1))
            fits = (m for m in masks if (t := block.sum(m)) & as_one | ~t & as_zero == block.ones)
            wires = wires | {wire: next(fits, 0)}
            self.gates += 12 * len(block.nodes)
        return wires

    def _where_given(self, block: Block, wires: Wires) -> int:
        """The truth table of where it holds, for some values of the other wires."""
        given, holds = self._pattern.given, 0
        assert given is not None
        choices = ([wires[wire]] if wire in wires else (0, 1) for wire in range(given.inputs))
        for masks in product(*choices):
            self.gates += 30 + 4 * len(given.gates)
            holds |= evaluated(given, [*map(block.sum, masks)], block.ones)[given.outputs[0]]
        return holds
