"""Moving angles a little, so that they become equal, or short in binary, or vanish."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from phage.plugin import Angle
from phage_strategies.rotations.angles import chains, fineness, radians, reduced, signed_digits
from phage_strategies.rotations.history import Edit, History, phase

Moves = dict[Angle, Angle]
"""New angles for old."""
_DIGITS_PER_STEP = 1.2
"""How many binary digits fewer are worth an error of one step of the grid."""


def angle_counts(history: History) -> Counter[Angle]:
    return Counter(rotation.angles[0] for rotation in history.rotations().values())


def _error(old: Angle, new: Angle) -> float:
    """Two rotations about one axis are half the difference of their angles apart."""
    return abs(math.remainder(radians(new - old), math.tau)) / 2 * (1 + 1e-12)


def error_of(moves: Moves, counts: Mapping[Angle, int]) -> float:
    return sum(_error(old, new) * counts[old] for old, new in moves.items())


def moved(history: History, moves: Moves) -> History:
    errors, edits = {old: _error(old, new) for old, new in moves.items()}, {}
    for place, rotation in history.rotations().items() if moves else ():
        if (old := rotation.angles[0]) in moves:
            new = phase(moves[old], rotation.wires[0], rotation.condition)
            edits[place] = Edit([rotation], new, errors[old])
    return history.edited_at(edits)


def _of_cores(angles: Iterable[Angle], cores: Mapping[Angle, Angle]) -> Moves:
    parts = {angle: reduced(angle) for angle in angles}
    return {
        angle: part.with_core(cores[part.core])
        for angle, part in parts.items()
        if cores.get(part.core, part.core) != part.core
    }


def equated(counts: Mapping[Angle, int], tolerance: float) -> Moves:
    """Make exact what holds within the tolerance: a dyadic angle, equal angles, or doubled ones."""
    weights: Counter[Angle] = Counter()
    for angle, count in counts.items():
        weights[reduced(angle).core] += count
    cores = {core: new for core in weights if (new := _dyadic(core, tolerance)) is not None}
    clusters = list(_clusters([core for core in weights if core not in cores], tolerance))
    leaders = [max(cluster, key=weights.__getitem__) for cluster in clusters]
    for chain in chains([reduced(leader).size for leader in leaders], tolerance):
        for index, level in chain:
            new = reduced(leaders[chain[0][0]] * 2**level).core
            cores |= dict.fromkeys(clusters[index], new)
    return _of_cores(counts, cores)


def _dyadic(core: Angle, tolerance: float) -> Angle | None:
    """The multiple of π/2^k that the core stands for, if it is too near to one for chance."""
    size = reduced(core).size
    if size <= tolerance:
        return Angle()
    if fineness(core) is not None:
        return core
    for k in range(3, 41):
        step = math.pi / 2**k
        steps = round(size / step)
        chance = 0.02 if steps == 1 else 1e-3 if k <= 12 else 1e-6
        if steps and abs(size - steps * step) <= min(tolerance, chance * step):
            return Angle.pi(steps, 2**k)
    return None


def _clusters(cores: Iterable[Angle], tolerance: float) -> Iterator[list[Angle]]:
    """In rising order, and none wider than the tolerance."""
    cluster: list[Angle] = []
    for core in sorted(cores, key=lambda core: reduced(core).size):
        if cluster and reduced(core).size - reduced(cluster[0]).size > tolerance:
            yield cluster
            cluster = []
        cluster.append(core)
    if cluster:
        yield cluster


def dropped(angles: Iterable[Angle]) -> Moves:
    """Each becomes the nearest multiple of π/4."""
    return {angle: reduced(angle).with_core(Angle()) for angle in angles}


def _shortest(steps: float) -> int:
    """The whole number nearby that is best for its number of digits and its distance together."""
    nearby = range(max(round(steps) - 2, 0), round(steps) + 3)
    return min(
        nearby, key=lambda n: len(list(signed_digits(n))) + _DIGITS_PER_STEP * abs(n - steps)
    )


def on_grid(angles: Iterable[Angle], k: int) -> Moves:
    """Each becomes a multiple of π/2^k nearby, which the phase gradient can apply."""
    angles = list(angles)
    cores = {reduced(angle).core: reduced(angle).size * 2**k / math.pi for angle in angles}
    return _of_cores(
        angles, {core: Angle.pi(_shortest(steps), 2**k) for core, steps in cores.items()}
    )
