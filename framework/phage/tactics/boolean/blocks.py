"""The tactic of the identities with several outputs, many inputs or `given`.

One output, the anchor, is sought among the gates of a window. That tells what the identity's wires
are. Its right side is then simulated on those, and takes over every gate of the window that is a
sum of its signals. So the other outputs may be spelt in any way, or be missing.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import product
from typing import NamedTuple, cast

import numpy as np

from phage.kernels import Array
from phage.support.gf2 import LinearMap, combine
from phage.tactics.boolean import windows
from phage.tactics.boolean.classes import MOST, fits_a_cut
from phage.tactics.boolean.patterns import MOST_INPUTS, Pattern, Patterns
from phage.tactics.boolean.placing import Block, Placement, placed
from phage.tactics.boolean.spectra import changes, frame_of, invariants, spectra
from phage.tactics.moves import Proposal
from phage.views.xag import Move, Rewrite, Xag, cuts, evaluated, references, simulate, variables

_PERMUTATIONS, _AFFINE_CHANGES, _STEPS = 128, 1024, 2_000_000
"""How many ways to place the anchor are tried at one gate, and the steps to find them."""
_PATIENCE, _PATIENCE_PER_NODE = 1_000_000, 10
"""Gates that may be simulated in vain for one identity. A million take about half a second."""
_WORK_PER_GATE, _WORK_PER_NODE = 400, 4000


class BlockRewriting:
    view = "logic"

    def __init__(self, name: str, patterns: Patterns, users: bool) -> None:
        self.name, self.users, self._patterns = name, users, patterns

    @cached_property
    def _anchored(self) -> list[_Anchored]:
        patterns = (p for p in self._patterns() if not fits_a_cut(p) and p.anchor)
        return [_Anchored.of(pattern) for pattern in patterns]

    def propose(self, network: Xag, rng: np.random.Generator, limit: int) -> Proposal:
        searches = [_Search(network, each) for each in self._anchored if each.fits(network)]
        found = [placement for search in searches for placement in search.placements()]
        rewrites, gone, kept = list[Rewrite](), set[int](), set[int]()
        for each in sorted(found, key=lambda placement: -placement.rewrite.gain):
            if gone.isdisjoint(each.gone | each.kept) and kept.isdisjoint(each.gone):
                rewrites.append(each.rewrite)
                gone, kept = gone | each.gone, kept | each.kept
        work = sum(_WORK_PER_NODE * network.nodes + _WORK_PER_GATE * s.gates for s in searches)
        moves = [Move.of(self.name, network, rewrites)] if rewrites else []
        return Proposal(moves, sum(search.tries for search in searches), work)


class _Anchored(NamedTuple):
    pattern: Pattern
    wires: list[int]
    """Those that the anchor depends on."""
    spectrum: Array
    """The anchor's, on those."""
    table: Array

    @classmethod
    def of(cls, pattern: Pattern) -> _Anchored:
        output, wires = pattern.anchor or (0, [])
        inputs = np.zeros((pattern.function.inputs, variables(len(wires)).shape[1]), np.uint64)
        inputs[wires] = variables(len(wires))
        table = simulate(pattern.function, inputs)[[pattern.function.outputs[output] >> 1]]
        return cls(pattern, wires, spectra(table, len(wires))[0], table)

    def fits(self, network: Xag) -> bool:
        return network.ands > self.pattern.network.ands

    def changes(self, spectrum: Array, affine: bool) -> Iterator[list[int]]:
        """For each of the anchor's wires, a signed mask of the leaves."""
        if not affine:
            yield from changes(self.spectrum, spectrum, False, _PERMUTATIONS, _STEPS).tolist()
            return
        frame = frame_of(self.spectrum)
        coordinates = LinearMap.coordinates(frame.basis)
        units = [coordinates(1 << wire) for wire in range(len(self.wires))]
        for row in changes(frame.spectrum, spectrum, True, _AFFINE_CHANGES, _STEPS).tolist():
            yield [combine(unit, row) for unit in units]


class _Search:
    """For the places of one identity in one network."""

    def __init__(self, network: Xag, anchored: _Anchored) -> None:
        self._network, self._anchored, self._pattern = network, anchored, anchored.pattern
        self._size = min(
            4 * len(self._pattern.function.gates) + 32 * self._pattern.network.ands + 64, 2000
        )
        self._leaves = len(anchored.wires)
        self._window = windows.Window.of(network, self._leaves, self._size)
        self._known: dict[tuple[int, ...], list[int] | None] = {}
        self.tries = self.gates = 0

    def placements(self) -> Iterator[Placement]:
        patience, counts = (
            _PATIENCE + _PATIENCE_PER_NODE * self._network.nodes,
            references(self._network),
        )
        for root, *leaves in self._candidates().tolist():
            before, self.tries = self.gates, self.tries + 1
            block = Block.of(self._window, leaves, root, counts)
            self.gates += 200 + len(block.nodes)
            found = (
                self._under_condition(block, root, counts)
                if self._pattern.given is not None
                else self._placed(block)
            )
            if found:
                yield found
            elif (patience := patience - self.gates + before) < 0:
                return

    def _candidates(self) -> Array:
        """Rows of (root, leaves…), whose windows have a gate with the anchor's spectrum."""
        network, size = self._network, self._leaves
        if size > MOST:
            gates = np.arange(1 + network.inputs, network.nodes)
            found = windows.Bottlenecks(network, size, self._size // 2).below(gates)
        else:
            every = cuts(network, size, 16 if network.nodes < 250_000 else 8)
            roots, places = np.nonzero(
                (every.sizes == size) & (np.arange(every.sizes.shape[1]) < every.counts[:, None])
            )
            tables, kinds = np.unique(every.tables[roots, places], return_inverse=True)
            fits = (invariants(tables, size) == invariants(self._anchored.table[0], size))[kinds]
            found = np.column_stack([roots[fits], every.leaves[roots[fits], places[fits]]])
            if self._pattern.given is not None and size == self._pattern.function.inputs:
                found = found[_lack_a_pattern(network, found[:, 1:])]
            elif self._pattern.given is None:
                found = found[np.unique(found[:, 1:], axis=0, return_index=True)[1]]
        self.tries += 1
        magnitudes = np.bincount(abs(self._anchored.spectrum), minlength=1 + (1 << size))
        return windows.promising(self._window, found, self._pattern.network.ands, magnitudes)

    def _changes(self, block: Block) -> Iterator[list[int]]:
        """Permutations come first, as they need no XORs."""
        every = spectra(self._window.values[1 : 1 + len(block.nodes)], self._leaves)
        alike = (np.sort(abs(every)) == np.sort(abs(self._anchored.spectrum))).all(axis=1)
        for affine, gates in ((False, every[alike]), (True, every[alike][:2])):
            for spectrum in gates:
                self.gates += 100
                yield from self._anchored.changes(spectrum, affine)

    def _placed(self, block: Block) -> Placement | None:
        """With the change under which the window has the most outputs."""
        if (key := tuple(block.tables)) not in self._known:
            span, best, most = (
                LinearMap((table, 0) for table in (block.ones, *block.tables)),
                None,
                0,
            )
            network = self._pattern.network
            for masks in self._changes(block):
                self.gates += 10 + len(network.gates)
                values = evaluated(network, [block.sum(mask) for mask in masks], block.ones)
                count = sum(values[literal] in span for literal in network.outputs.tolist())
                best, most = (masks, count) if count > most else (best, most)
                if most == len(network.outputs):
                    break
            self._known[key] = best
        masks = self._known[key]
        return None if masks is None else placed(self._pattern, block, masks)

    @cached_property
    def _wider(self) -> tuple[windows.Bottlenecks, windows.Window]:
        gates = self._size + 200
        return windows.Bottlenecks(self._network, MOST_INPUTS, gates // 2), windows.Window.of(
            self._network, MOST_INPUTS, gates
        )

    def _under_condition(self, block: Block, root: int, counts: Array) -> Placement | None:
        """`given` must hold in a wider window, whose leaves are further down."""
        bottlenecks, window = self._wider
        lower = bottlenecks.beneath(block.nodes[: self._leaves])
        wide = Block.of(window, lower, root, counts)
        self.gates += 4 * len(wide.nodes)
        places = {node: place for place, node in enumerate(wide.nodes)}
        if not places.keys() >= {*block.nodes[: self._leaves]}:
            return None
        leaves = [1, *(2 << places[leaf] for leaf in block.nodes[: self._leaves])]
        for masks in self._changes(block):
            bound = dict(
                zip(self._anchored.wires, (combine(m, leaves) for m in masks), strict=True)
            )
            if (wires := self._completed(wide, bound)) and (
                found := placed(self._pattern, wide, wires)
            ):
                return found
        return None

    def _completed(self, block: Block, bound: dict[int, int]) -> list[int] | None:
        """Signed masks for all the wires, with which `given` holds. A free wire takes a signal."""
        count = self._pattern.function.inputs
        for wire in (wire for wire in range(count) if wire not in bound):
            may_be = [self._can_hold(block, bound | {wire: value}) for value in (0, 1)]
            masks = (2 << place | flip for place in range(len(block.nodes)) for flip in (0, 1))
            self.gates += len(block.nodes)
            fitting = (
                m for m in masks if (t := block.sum(m)) & may_be[1] | ~t & may_be[0] == block.ones
            )
            bound = bound | {wire: next(fitting, 0)}
        return (
            [bound[wire] for wire in range(count)]
            if self._can_hold(block, bound) == block.ones
            else None
        )

    def _can_hold(self, block: Block, bound: dict[int, int]) -> int:
        """The truth table of where `given` holds, for some values of the other wires."""
        given, holds = cast(Xag, self._pattern.given), 0
        choices = (
            [block.sum(bound[w])] if w in bound else (0, block.ones) for w in range(given.inputs)
        )
        for inputs in product(*choices):
            self.gates += 10 + 4 * len(given.gates)
            holds |= evaluated(given, inputs, block.ones)[given.outputs[0]]
        return holds


def _lack_a_pattern(network: Xag, leaves: Array) -> Array:
    """Whether random inputs leave out some pattern of each row of leaves. Else no `given` holds."""
    patterns = np.random.default_rng(0).integers(1 << 64, size=(network.inputs, 8), dtype=np.uint64)
    values, lacks = simulate(network, patterns)[leaves], np.zeros(len(leaves), bool)
    for flips in product((np.uint64(0), ~np.uint64(0)), repeat=leaves.shape[1]):
        lacks |= ~np.bitwise_and.reduce(values ^ np.array(flips)[:, None], axis=1).any(axis=1)
    return lacks
