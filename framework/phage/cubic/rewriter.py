"""Rewriting CCZs by rules, at random places.

Up to a Clifford, a CCZ depends only on the span of its factors. So a CCZ of a rule matches any
three independent parities of a span. They are compared by 64-bit linear fingerprints.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phage.cubic.rules import MOST_MATCHED, Rule
from phage.kernels import ONE, ZERO, Array, lean_kernel, lean_subkernel, lowest_bit, random_below
from phage.polynomial import CubicForm, bits

_VARIABLES = 3 * MOST_MATCHED
_SPARE = 64
"""Room for CCZs beyond those at the start. A rule that needs more is passed over."""


class _Form(NamedTuple):
    cczs: Array
    spans: Array
    """spans[i, m] is the fingerprint of the sum of the factors of CCZ i that m selects."""
    census: Array
    """It counts the fingerprints that are not zero, by their low bits."""


class _Table(NamedTuple):
    """A `RuleSet`'s arrays, and room for the values and the CCZs of one match."""

    sides: Array
    sizes: Array
    counts: Array
    values: Array
    matched: Array


class RuleSet:
    """Rules, laid out for `Rewriter`. It counts their tries and hits."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = tuple(rules)
        self.counts = np.zeros((2, len(rules)), np.int64)
        self.tries, self.hits = self.counts
        self.sizes = np.array([(len(r.left), len(r.right)) for r in rules], np.int64).reshape(-1, 2)
        self.sides = np.zeros((len(rules), 2, self.sizes.max(initial=1), 3), np.int64)
        for sides, rule in zip(self.sides, rules, strict=True):
            sides[0, : len(rule.left)], sides[1, : len(rule.right)] = rule.left, rule.right


class Rewriter:
    """A form that changes in place. Offer its `form` to the search, which checks it."""

    def __init__(self, form: CubicForm, rng: np.random.Generator) -> None:
        self._start, self._count = form, len(form.cczs)
        self._state = rng.integers(1 << 63, size=1, dtype=np.uint64)
        keys = rng.integers(1 << 64, size=(form.wires, 1), dtype=np.uint64)
        factors = form.cczs.reshape(-1, form.cczs.shape[2])
        width = factors.shape[1] + 1
        # Word 0 of a factor is its fingerprint.
        self._cczs = np.zeros((self._count + _SPARE, 3, width), np.uint64)
        self._cczs[: self._count].reshape(-1, width)[:] = np.hstack(
            [bits.selected_sums(factors, keys), factors]
        )
        selects = (np.arange(8)[:, None] >> np.arange(3) & 1).astype(np.uint64)
        self._spans = np.bitwise_xor.reduce(self._cczs[:, None, :, 0] * selects, axis=2)
        buckets = 256 << len(self._cczs).bit_length()
        held = self._spans[: self._count, 1:].ravel() % np.uint64(buckets)
        self._census = np.bincount(held.astype(np.int64), minlength=buckets).astype(np.int32)
        self._values = np.zeros((_VARIABLES, width), np.uint64)
        self._matched = np.zeros(MOST_MATCHED, np.int64)

    def __len__(self) -> int:
        return self._count

    @property
    def form(self) -> CubicForm:
        return CubicForm(
            self._start.wires, self._cczs[: self._count, :, 1:].copy(), self._start.rest
        )

    def rewrite(
        self,
        rules: RuleSet,
        tries: int,
        most: int | None = None,
        keep: float = 1.0,
        rng: np.random.Generator | None = None,
    ) -> None:
        """Try random rules at random places, and apply the first `most` that match, or all.

        Rules need CCZs with common parities. So a rewrite that keeps the number of CCZs, and
        leaves k fewer such coincidences, is kept only with probability `keep` to the power k.
        With `rng`, the choices are drawn from that, and later ones are as they would have been.
        """
        if rules.rules:
            form = _Form(self._cczs, self._spans, self._census)
            table = _Table(rules.sides, rules.sizes, rules.counts, self._values, self._matched)
            state = self._state if rng is None else rng.bit_generator.random_raw(1)
            most = tries if most is None else most
            self._count = _rewrite(form, self._count, table, state, tries, most, keep)


@lean_kernel
def _rewrite(
    form: _Form, count: int, table: _Table, state: Array, tries: int, most: int, keep: float
) -> int:
    """Returns the new number of CCZs."""
    cczs, spans, census = form
    sides, sizes, counts, values, matched = table
    for _ in range(tries):
        if most == 0 or count == 0:
            break
        rule = random_below(state, len(sizes))
        counts[0, rule] += 1
        taken, given = sizes[rule, 0], sizes[rule, 1]
        if count + given > len(cczs):
            continue
        if not _match(form, count, table, rule, state):
            continue
        end, lost = count, 0
        for index in range(taken):
            lost += _count_in(spans, census, matched[index], -1)
        for index in range(given):
            if _write(cczs, spans, end, sides, rule, index, values):
                lost -= _count_in(spans, census, end, 1)
                end += 1
        if end - count == taken and lost > 0 and random_below(state, 1 << 30) > keep**lost * 2**30:
            for ccz in range(count, end):
                _count_in(spans, census, ccz, -1)
            for index in range(taken):
                _count_in(spans, census, matched[index], 1)
            continue
        count = end
        for index in range(taken):
            count -= 1
            _move(cczs, spans, count, matched[index])
            for later in range(index + 1, taken):
                if matched[later] == count:
                    matched[later] = matched[index]
        counts[1, rule] += 1
        most -= 1
    return count


@lean_subkernel
def _match(form: _Form, count: int, table: _Table, rule: int, state: Array) -> bool:
    """Find a different CCZ for each on the rule's left, giving the variables random values."""
    cczs, spans, census = form
    sides, sizes, _, values, matched = table
    bound = 0
    for index in range(sizes[rule, 0]):
        first = sides[rule, 0, index, 0]
        ccz = random_below(state, count)
        if bound >> first & 1:
            if census[values[first, 0] & np.uint64(len(census) - 1)] < 2:
                return False
            ccz = _holder(spans, count, ccz, values[first, 0], matched, index)
        if ccz < 0 or _is_matched(matched, index, ccz):
            return False
        matched[index] = ccz
        previous = earlier = 0
        for place in range(3):
            variable = sides[rule, 0, index, place]
            element = 0
            if bound >> variable & 1:
                for each in range(1, 8):
                    if spans[ccz, each] == values[variable, 0]:
                        element = each
                if _in_plane(element, previous, earlier):
                    return False
            else:
                while _in_plane(element, previous, earlier):
                    element = 1 + random_below(state, 7)
                for word in range(values.shape[1]):
                    values[variable, word] = ZERO
                    for factor in range(3):
                        values[variable, word] ^= cczs[ccz, factor, word] * np.uint64(
                            element >> factor & 1
                        )
                bound |= 1 << variable
            previous, earlier = element, previous
    return True


@lean_subkernel
def _in_plane(element: int, first: int, second: int) -> bool:
    return (element == 0) | (element == first) | (element == second) | (element == first ^ second)


@lean_subkernel
def _is_matched(matched: Array, count: int, ccz: int) -> bool:
    found = False
    for index in range(count):
        found |= matched[index] == ccz
    return found


@lean_subkernel
def _holder(spans: Array, count: int, start: int, value: int, matched: Array, taken: int) -> int:
    """From `start` on and round, the first unmatched CCZ that holds the parity; or -1."""
    for step in range(start, start + count):
        ccz = step - count if step >= count else step
        holds = False
        for element in range(8):
            holds |= spans[np.uint64(ccz), element] == value
        if holds and not _is_matched(matched, taken, ccz):
            return ccz
    return -1


@lean_subkernel
def _count_in(spans: Array, census: Array, ccz: int, change: int) -> int:
    """Add a CCZ to the census, or take it out. Returns how often others hold its parities."""
    shared = 0
    for element in range(1, 8):
        bucket = spans[ccz, element] & np.uint64(len(census) - 1)
        shared += census[bucket] + min(change, 0)
        census[bucket] += change
    return shared


@lean_subkernel
def _move(cczs: Array, spans: Array, source: int, target: int) -> None:
    for element in range(8):
        spans[target, element] = spans[source, element]
    for factor in range(3):
        for word in range(cczs.shape[2]):
            cczs[target, factor, word] = cczs[source, factor, word]


@lean_subkernel
def _write(
    cczs: Array, spans: Array, at: int, sides: Array, rule: int, index: int, values: Array
) -> bool:
    """Write a CCZ of the rule's right side. Returns False if it is a Clifford."""
    for factor in range(3):
        for word in range(cczs.shape[2]):
            total, mask = ZERO, np.uint64(sides[rule, 1, index, factor])
            while mask:
                total ^= values[lowest_bit(mask), word]
                mask &= mask - ONE
            cczs[at, factor, word] = total
        for lower in range(1 << factor):
            spans[at, 1 << factor | lower] = spans[at, lower] ^ cczs[at, factor, 0]
            if spans[at, 1 << factor | lower] == ZERO:
                return False
    return True
