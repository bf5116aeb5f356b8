"""Which Toffolis of a circuit form the same product, found in one compiled sweep.

A wire's value is followed as two random words, whose lowest bit is its constant term. Sums of
values are sums of words. For x and y with no constant term, x OR y depends only on the plane
{x, y, x + y}, and gets words of its own. A product on that plane is the OR plus a linear part.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from phage.circuit import CODE, Circuit
from phage.circuit.rows import DETAIL, is_gate
from phage.kernels import ONE, ZERO, Array, lean_subkernel, mix, random_word
from phage.views.logic.tiers import tiered_kernel
from phage.views.stretches import DIAGONAL_OPERANDS

_X, _CX, _CCX, _CCZ, _RESET = (CODE[name] for name in ("x", "cx", "ccx", "ccz", "reset"))
_WIDE = CODE["barrier"], CODE["opaque"]
"""Nothing is known of any wire after one of these."""


def toffolis(circuit: Circuit) -> Array:
    """The places of the Toffolis and CCZs that have no condition."""
    return np.flatnonzero(is_gate(circuit.rows, "ccx", "ccz") & (circuit.rows[:, DETAIL] == 0))


@dataclass(frozen=True, eq=False)
class Products:
    """Arrays with an entry for each of `toffolis`, whose first two wires hold a and b."""

    NEW: ClassVar[int] = -1
    LINEAR: ClassVar[int] = -2

    source: Array
    """The last Toffoli whose product differs from ab only by `terms`; else `NEW` or `LINEAR`."""
    terms: Array
    """Which of a, b and 1, as bits 0 to 2, add up to ab with the source's product, if any."""
    clears: Array
    """Whether it takes its target back to 0."""

    @classmethod
    def of(cls, circuit: Circuit, zeros: Iterable[int] = (), seed: int = 0) -> Products:
        rng = np.random.default_rng(seed)
        words = rng.integers(1 << 63, size=(circuit.wires + 1, 2), dtype=np.uint64) << ONE
        words[list(zeros)] = 0
        found = np.empty((6, len(toffolis(circuit))), np.uint64)
        _follow(circuit.rows, words[:-1], words[-1], found)
        a, b, linear, clears = found[2:]
        source = _sources(found[:2])
        rests = np.stack([a ^ a, a, b, a ^ b]) ^ np.where(source < 0, ZERO, linear[source.clip(0)])
        rests ^= linear
        terms = (rests >> ONE).argmin(axis=0)
        terms += 4 * (np.choose(terms, rests) == ONE)
        return cls(source, terms, clears == ONE)

    @property
    def is_last(self) -> Array:
        """Whether no later Toffoli has it as its source."""
        return np.isin(np.arange(len(self.source)), self.source, invert=True, kind="table")

    @property
    def held(self) -> Array:
        """How many products wait for a later Toffoli, just after each."""
        return np.cumsum(np.subtract(self.source < 0, self.is_last, dtype=np.int64))

    def within(self, cap: int) -> Products:
        """With the most reuses that so many ancillas allow. The others become `NEW`.

        One ancilla serves the product of the moment. The reuses are taken in the order in which
        they end, and each goes to that ancilla, of those that are free, which was freed last.
        """
        if self.held.max(initial=0) < cap:
            return self
        source, freed = self.source.copy(), [0] * (cap - 1)
        ends = np.flatnonzero((source >= 0) & (source < np.arange(len(source)) - (cap > 0)))
        for start, end in zip(source[ends].tolist(), ends.tolist(), strict=True):
            if free := bisect_right(freed, start + 1):
                del freed[free - 1]
                freed.append(end)
            else:
                source[end] = self.NEW
        return replace(self, source=source)


def _sources(planes: Array) -> Array:
    source = np.where(planes.any(axis=0), Products.NEW, Products.LINEAR)
    order = np.argsort(planes[0], kind="stable")
    order = order[source[order] == Products.NEW]
    is_same = (planes[:, order[:-1]] == planes[:, order[1:]]).all(axis=0)
    source[order[1:][is_same]] = order[:-1][is_same]
    return source


@tiered_kernel
def _follow(rows: Array, words: Array, state: Array, found: Array) -> None:
    """Fill a column of `found` for each Toffoli.

    It has the two words of the plane's OR, or 0 if the product is linear; one word each of a, b and
    the linear part; and whether the target is left at 0.
    """
    count = 0
    for row in rows:
        code, a, b, c, is_plain = row[0], row[1], row[2], row[3], not row[DETAIL]
        if is_plain and code in (_CCX, _CCZ):
            is_linear = _is_flat(words[a, 0], words[b, 0]) and _is_flat(words[a, 1], words[b, 1])
            for lane in range(2):
                u, v = words[a, lane], words[b, lane]
                x, y = u & ~ONE, v & ~ONE
                either = ZERO if is_linear else mix(mix(x) + mix(y) + mix(x ^ y)) << ONE
                of_xy = x if x == y else ZERO if is_linear else x ^ y
                linear = of_xy ^ (v & ONE) * x ^ (u & ONE) * v  # (x + α)(y + β) = xy + βx + αv
                found[lane, count] = either
                if code == _CCX:
                    words[c, lane] ^= either ^ linear
            found[2, count], found[3, count], found[4, count] = u, v, linear
            found[5, count] = code == _CCX and words[c, 0] == ZERO
            count += 1
        elif is_plain and code == _CX:
            words[b, 0], words[b, 1] = words[b, 0] ^ words[a, 0], words[b, 1] ^ words[a, 1]
        elif is_plain and code == _X:
            words[a, 0], words[a, 1] = words[a, 0] ^ ONE, words[a, 1] ^ ONE
        elif is_plain and code == _RESET:
            words[a, 0] = words[a, 1] = ZERO
        else:
            for k in range(DIAGONAL_OPERANDS[code], len(words) if code in _WIDE else 3):
                if (wire := k if code in _WIDE else row[1 + k]) >= 0:
                    words[wire, 0] = random_word(state) << ONE
                    words[wire, 1] = random_word(state) << ONE


@lean_subkernel
def _is_flat(a: np.uint64, b: np.uint64) -> bool:
    return bool(a <= ONE or b <= ONE or a ^ b <= ONE)
