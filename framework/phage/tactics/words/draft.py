"""A move in the making: a network, the gates that are appended to it, and equalities."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from phage.circuit.rewrites import BITS, WORD
from phage.errors import PluginError
from phage.kernels import Array
from phage.tactics.words.cells import Cells, cells
from phage.views import xag
from phage.views.xag import AND, INPUT, XOR, Xag

BUSY = 8
"""A signal with so many readers is an operand or a control. An adder's have up to 5."""
_MOST_PAYING = 1 << 16
"""The nodes that pay for failed attempts. More would take the work that the other tactics need."""
PATTERNS = 512
ONES = (1 << PATTERNS) - 1


class Outside:
    """All nodes but these."""

    def __init__(self, nodes: Container[int]) -> None:
        self._nodes = nodes

    def __contains__(self, node: object) -> bool:
        return node not in self._nodes


class Draft(xag.Builder):
    """A builder whose first nodes are the network's. `work` counts steps of about a microsecond."""

    def __init__(self, network: Xag) -> None:
        super().__init__(0)
        self.network = network
        self.work = self.tries = 0
        self._rewrites: list[tuple[str, int, int, int]] = []
        self._equalities: list[tuple[int, int, int]] = []
        self._windows: list[tuple[int, int]] = []
        self._ends: list[int] = []
        self.gone: set[int] = set()
        """The nodes that the rewrites so far have replaced or freed."""

    @cached_property
    def rows(self) -> list[list[int]]:
        self.work += self.network.nodes // 4
        return self.network.rows.tolist()  # type: ignore[no-any-return]

    @cached_property
    def references(self) -> list[int]:
        return xag.references(self.network).tolist()  # type: ignore[no-any-return]

    @cached_property
    def cells(self) -> Cells:
        self.work += self.network.nodes
        return cells(self.network)

    @cached_property
    def addends(self) -> set[int]:
        return set(self.cells.carries[:, 1:].ravel().tolist())

    @cached_property
    def levels(self) -> list[int]:
        return xag.levels(self.network, xors=True).tolist()  # type: ignore[no-any-return]

    @cached_property
    def _fanouts(self) -> list[list[int]]:
        return [each.tolist() for each in xag.fanouts(self.network)]

    def fanouts(self, node: int) -> list[int]:
        starts, readers = self._fanouts
        return readers[starts[node] : starts[node + 1]]

    @cached_property
    def simulated(self) -> Array:
        """The network's values. Half of the patterns are uniform, and the rest vary in density."""
        rng, inputs = np.random.default_rng(0), self.network.inputs
        density = np.where(np.arange(PATTERNS) % 2, rng.random(PATTERNS), 0.5)
        bits = rng.random((inputs, PATTERNS), np.float32) < density
        return xag.simulate(self.network, np.packbits(bits, axis=1).view(np.uint64))

    @cached_property
    def values(self) -> list[int]:
        self.work += self.network.nodes // 2
        return [int.from_bytes(row) for row in self.simulated.view(f"V{PATTERNS // 8}").ravel()]

    @cached_property
    def _by_value(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for node, value in enumerate(self.values[: self.network.nodes]):
            found.setdefault(value ^ ONES * (value & 1), []).append(node)
        return found

    def value(self, literal: int) -> int:
        values = self.values
        for kind, a, b in self.rows[len(values) : (literal >> 1) + 1]:
            x, y = values[a >> 1] ^ ONES * (a & 1), values[b >> 1] ^ ONES * (b & 1)
            values.append(x & y if kind == AND else x ^ y)
        return values[literal >> 1] ^ ONES * (literal & 1)

    def alike(self, value: int) -> list[int]:
        """The network's literals that have this value on all patterns."""
        nodes = self._by_value.get(value ^ ONES * (value & 1), ())
        return [2 * node + (self.values[node] != value) for node in nodes]

    def _gate(self, kind: int, a: int, b: int) -> int:
        """No gate is shared, so that each adder's stay together. Making the move merges them."""
        self.rows.append([kind, a, b])
        self.work += 2
        return 2 * len(self.rows) - 2

    def copy(self, literal: int) -> int:
        """A node of its own with this value, which a rewrite can replace."""
        return self._gate(XOR, 0, literal)

    def with_values(self, gates: Iterable[int], literals: dict[int, int]) -> dict[int, int]:
        """Copy gates with these literals in place of some nodes, and give the copy of each."""
        for gate in gates:
            kind, *operands = self.rows[gate]
            a, b = (literals.get(x >> 1, x & -2) ^ (x & 1) for x in operands)
            literals[gate] = self.and_(a, b) if kind == AND else self.xor(a, b)
        return literals

    def readers(self, node: int) -> int:
        return self.references[node] if node < self.network.nodes else 0

    def operands(self, node: int) -> tuple[int, ...]:
        kind, a, b = self.rows[node]
        return () if kind == INPUT else (a >> 1, b >> 1)

    def cone(self, roots: Iterable[int], leaves: Container[int]) -> list[int]:
        """The gates between these nodes, in order."""
        rows, found, stack = self.rows, set(), [*roots]
        while stack:
            if (node := stack.pop()) not in found and node not in leaves:
                kind, a, b = rows[node]
                if kind != INPUT:
                    found.add(node)
                    stack += a >> 1, b >> 1
        self.work += len(found)
        return sorted(found)

    def leaves(self, gates: Collection[int]) -> set[int]:
        return {node for gate in gates for node in self.operands(gate)}.difference(gates)

    def nearest(self, root: int, count: int) -> list[int]:
        """About so many nodes of a cone, breadth first."""
        found, seen = [root], {0, root}
        for node in found:
            for each in self.operands(node):
                if each not in seen:
                    seen.add(each)
                    found.append(each)
            if len(found) >= count:
                break
        self.work += len(found)
        return found

    def still_read(self, nodes: Iterable[int], freed: Iterable[int]) -> list[int]:
        lost = Counter(node for gate in freed for node in self.operands(gate))
        return [node for node in nodes if lost[node] < self.references[node]]

    def freed(self, roots: Iterable[int], leaves: Container[int]) -> list[int]:
        """The gates that go when these nodes of the network are replaced, and the leaves stay."""
        found, lost = [*dict.fromkeys(roots)], Counter[int]()
        known = set(found)
        for gate in found:
            for node in self.operands(gate):
                lost[node] += 1
                is_kept = node in known or node in leaves or node <= self.network.inputs
                if lost[node] == self.references[node] and not is_kept:
                    found.append(node)
        self.work += 2 * len(found)
        return found

    def is_clear(self, roots: Collection[int], leaves: Iterable[int]) -> bool:
        """Whether the roots are still there, and can be made from the leaves without a cycle."""
        below = self.cone(leaves, range(min(roots)))
        return self.gone.isdisjoint(roots) and set(roots).isdisjoint(below)

    def ands(self, nodes: Iterable[int]) -> int:
        return sum(self.rows[node][0] == AND for node in nodes)

    def mark(self) -> tuple[int, int]:
        return len(self.rows), len(self._rewrites)

    def undo(self, mark: tuple[int, int]) -> None:
        """Drop the gates and the rewrites that came after the mark."""
        nodes, rewrites = mark
        del self.rows[nodes:], self._rewrites[rewrites:], vars(self).get("values", [])[nodes:]
        for rows in self._equalities, self._windows:
            while rows and rows[-1][0] >= rewrites:
                rows.pop()

    def rewrite(
        self,
        name: str,
        gain: int,
        pairs: Sequence[tuple[int, int]],
        window: Iterable[int],
        proof: int = BITS,
        stage: int = 0,
    ) -> None:
        """Record that each old literal is to be replaced by the new one, which is proved equal."""
        number = len(self._rewrites)
        self._rewrites.append((name, gain, stage, proof))
        self._equalities += [(number, old, new) for old, new in pairs]
        self._windows += [(number, node) for node in window]

    def rewrite_word(
        self,
        name: str,
        gain: int,
        words: tuple[list[int], list[int]],
        leaves: Collection[int],
        order: Sequence[int],
        stage: int = 0,
    ) -> None:
        """The old word's gates cancel in this order, and adders that were just made in reverse."""
        made = self.cone([bit >> 1 for bit in words[1]], leaves)[::-1]
        window = [*sorted(leaves), 0, *order, *made]
        self.rewrite(name, gain, [*zip(*words, strict=True)], window, WORD, stage)

    def attempts(self, roots: Iterable[int], per_node: int, more: int) -> Iterator[int]:
        """The roots that are still there, until so much work has come to nothing.

        What is not committed before the next one is undone. A small network gets less than `more`.
        """
        spare = per_node * min(self.network.nodes, _MOST_PAYING)
        spare += min(more, 2 * spare)
        for root in roots:
            if spare < 0:
                break
            if root not in self.gone:
                mark, work, commits = self.mark(), self.work, len(self._ends)
                self.tries += 1
                yield root
                if len(self._ends) == commits:
                    self.undo(mark)
                    spare -= self.work - work

    def commit(self, gone: Iterable[int]) -> None:
        """The rewrites since the last call belong together, and replace or free these nodes."""
        self.gone.update(gone)
        self._ends.append(len(self._rewrites))

    def moves(self, tactic: str) -> list[xag.Move]:
        """The rewrites as one move. Should two words feed each other, the later ones wait."""
        while self._rewrites:
            with suppress(PluginError):
                xag.rebuilt(self.network, move := self._move(tactic))
                return [move]
            del self._ends[len(self._ends) // 2 :]
            self.undo((len(self.rows), max(self._ends, default=0)))
        return []

    def _move(self, tactic: str) -> xag.Move:
        order = np.argsort([stage for _, _, stage, _ in self._rewrites], kind="stable")
        equalities, windows = xag.integers(self._equalities, 3), xag.integers(self._windows, 2)
        for rows in equalities, windows:
            rows[:, 0] = np.argsort(order)[rows[:, 0]]
            rows[:] = rows[np.argsort(rows[:, 0], kind="stable")]
        names = tuple(dict.fromkeys(name for name, *_ in self._rewrites))
        rewrites = xag.integers([(names.index(n), *rest) for n, *rest in self._rewrites], 4)[order]
        gates = xag.integers(self.rows[self.network.nodes :], 3)
        return xag.Move(tactic, names, rewrites, gates, equalities, windows)
