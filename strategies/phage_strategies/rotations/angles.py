"""Angles up to sign and multiples of π/4, and the towers θ, 2θ, 4θ, … that they form."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from phage.plugin import Angle

EIGHTH = math.pi / 4
"""An eighth of a turn: the angle of a T gate."""
_PI = Fraction("3.14159265358979323846264338327950288419716939937510582097494459230781640628620899")
_LONGEST_GAP = 3
"""Two angles share a tower if one is the other doubled at most this many times."""
_OWN_TOWER = 16
"""An angle such as 3π/16 that occurs this often has its own tower, and is not split in digits."""
_FINEST = 64
"""The angles π/2^k share the gradient tower up to this k."""


class Reduced(NamedTuple):
    """An angle as sign·core + a multiple of π/4, with the core between 0 and π/8."""

    core: Angle
    size: float
    """The core in radians."""
    sign: int
    eighths: int

    def with_core(self, core: Angle) -> Angle:
        return core * self.sign + Angle.pi(self.eighths, 4)


@lru_cache(maxsize=1 << 16)
def reduced(angle: Angle) -> Reduced:
    exact = angle.pis * _PI + angle.radians
    eighths = round(exact * 4 / _PI)
    rest = exact - eighths * _PI / 4
    sign = -1 if rest < 0 else 1
    return Reduced((angle - Angle.pi(eighths, 4)) * sign, float(abs(rest)), sign, eighths % 8)


def radians(angle: Angle) -> float:
    """The angle modulo 2π, accurate however large it is."""
    _, size, sign, eighths = reduced(angle)
    return sign * size + eighths * EIGHTH


def fineness(angle: Angle) -> int | None:
    """The least k for which the angle is a multiple of π/2^k, if there is one."""
    below = angle.pis.denominator
    return None if angle.radians or below & below - 1 else below.bit_length() - 1


def signed_digits(number: int) -> Iterator[tuple[int, int]]:
    """The fewest (place, ±1) that make the number, the lowest place first."""
    place = 0
    while number:
        if number & 1:
            yield place, (digit := 2 - number % 4)
            number -= digit
        number, place = number >> 1, place + 1


def chains(sizes: Sequence[float], tolerance: float) -> Iterator[list[tuple[int, int]]]:
    """Sorted cores in chains of (index, level), where level j is near 2^j times the first."""

    def doubled(size: float, times: int) -> int | None:
        wanted = abs(math.remainder(size * 2**times, EIGHTH))
        index = bisect_left(sizes, wanted - tolerance)
        return index if index < len(sizes) and sizes[index] <= wanted + tolerance else None

    gaps = range(1, _LONGEST_GAP + 1)
    reached = {doubled(size, gap) for size in sizes for gap in gaps}
    seen: set[int] = set()
    for first in sorted(range(len(sizes)), key=reached.__contains__):
        chain: list[tuple[int, int]] = []
        following = [(first, 0)]
        while following := [link for link in following if link[0] not in seen]:
            chain.append(following[0])
            seen.add(following[0][0])
            levels = [following[0][1] + gap for gap in gaps]
            following = [(i, j) for j in levels if (i := doubled(sizes[first], j)) is not None]
        if chain:
            yield chain


class Tower(NamedTuple):
    """The angles 2^j·base, for the levels j = 0, 1, 2, …"""

    base: Angle
    top: int | None
    """The level at which the angle is that of a T gate, if it ever is."""

    @classmethod
    def on(cls, base: Angle) -> Tower:
        k = fineness(base)
        return cls(base, None if k is None else k - 2)

    def angle(self, level: int) -> Angle:
        return self.base * (1 << level)


class Digits(NamedTuple):
    """An angle as a sum of a tower's levels, each with a sign, and a multiple of π/4."""

    tower: int
    digits: tuple[tuple[int, int], ...]
    """(level, ±1), the lowest level first."""
    eighths: int


def towers(angles: Iterable[Angle]) -> tuple[list[Tower], dict[Angle, Digits]]:
    """The towers that two or more of these rotations share, or that end in a T gate."""
    classes: defaultdict[Angle, Counter[Angle]] = defaultdict(Counter)
    for angle, count in Counter(angles).items():
        if angle.eighths is None:
            classes[reduced(angle).core][angle] = count
    gradient = [core for core, members in classes.items() if _in_gradient(core, members.total())]
    found, places = _gradient([angle for core in gradient for angle in classes.pop(core)])
    cores = sorted(classes, key=lambda core: reduced(core).size)
    for chain in chains([reduced(core).size for core in cores], 1e-15):
        first = classes[cores[chain[0][0]]]
        if len(chain) > 1 or first.total() > 1:
            found.append(tower := Tower.on(_commonest(first)))
            for index, level in chain:
                places |= _on_level(classes[cores[index]], tower, len(found) - 1, level)
    return found, places


def _in_gradient(core: Angle, count: int) -> bool:
    k = fineness(core)
    return k is not None and k <= _FINEST and (core.pis.numerator == 1 or count < _OWN_TOWER)


def _gradient(angles: Sequence[Angle]) -> tuple[list[Tower], dict[Angle, Digits]]:
    """One tower for the multiples of π/2^k, each of which is split in its binary digits."""
    if not angles:
        return [], {}
    k = max(fineness(angle) or 0 for angle in angles)
    places = {}
    for angle in angles:
        digits = list(signed_digits(int(angle.pis * 2**k)))
        eighths = sum(sign << level - (k - 2) for level, sign in digits if level >= k - 2)
        places[angle] = Digits(0, tuple(d for d in digits if d[0] < k - 2), eighths % 8)
    return [Tower.on(Angle.pi(1, 2**k))], places


def _commonest(members: Counter[Angle]) -> Angle:
    """The angle from which most of a class differ by a Clifford, and not by a T gate."""
    odd = sum(count for angle, count in members.items() if reduced(angle).eighths % 2)
    wanted = 2 * odd > members.total()
    return next(a for a, _ in members.most_common() if reduced(a).eighths % 2 == wanted)


def _on_level(angles: Iterable[Angle], tower: Tower, index: int, level: int) -> dict[Angle, Digits]:
    """Those of the angles that are exactly this level's, up to sign and multiples of π/4."""
    return {
        angle: Digits(index, ((level, sign),), eighths)
        for angle in angles
        for sign in (-1, 1)
        if (eighths := (angle - tower.angle(level) * sign).eighths) is not None
    }
