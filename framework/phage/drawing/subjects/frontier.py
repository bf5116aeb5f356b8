"""A frontier as two plots: T gates against wires, and against depth."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from phage.drawing.output.scene import GREY, WHITE, Dot, Group, Lines, Scene, Shape, Text
from phage.pipeline.frontier import Frontier, Point

_LEFT, _TOP, _WIDTH, _HEIGHT, _GAP = 84, 16, 320, 260, 32
_INSET = 20
"""Between the frame and the outermost points, which leaves room for their labels."""
_NEAR = 9
"""Points that are closer than so many pixels share a label."""
_BLUE, _RED, _FAINT = "#1f66b3", "#c23b22", "#e8e8e8"


class _Axis:
    def __init__(self, values: Sequence[int], first: int, last: int) -> None:
        self._low, self._high = min(values), max(values)
        self._first, self._last = first, last

    def place(self, value: int) -> int:
        span = self._high - self._low
        share = (value - self._low) / span if span else 0.5
        return round(self._first + share * (self._last - self._first))

    def ticks(self) -> range:
        """Up to eight round numbers."""
        least = max(1, (self._high - self._low) / 7)
        power = 10 ** math.floor(math.log10(least))
        step = next(power * k for k in (1, 2, 5, 10) if power * k >= least)
        return range(math.ceil(self._low / step) * step, self._high + 1, step)


def frontier_scene(frontier: Frontier[object]) -> Scene:
    points = [Point.of(each) for each in (frontier.given, *frontier)]
    up = _Axis([point.t_count for point in points], _TOP + _HEIGHT - _INSET, _TOP + _INSET)
    shapes: list[Shape] = [Text(16, _TOP + _HEIGHT // 2, "T-count", upright=True)]
    shapes += [Text(_LEFT - 6, up.place(tick), f"{tick:,}", "end") for tick in up.ticks()]
    for number, (title, field) in enumerate([("wires", "wires"), ("T-depth", "t_depth")]):
        pairs = [(getattr(point, field), point.t_count) for point in points]
        shapes.append(Group(title, [*_plot(pairs, title, _LEFT + number * (_WIDTH + _GAP), up)]))
    caption = "The circuits that no other beats in wires, T gates and depth at once."
    caption += " The numbers are the table's rows, and the ring is the input."
    return Scene.captioned(_LEFT + 2 * _WIDTH + _GAP, _TOP + _HEIGHT + 48, shapes, caption)


def _plot(pairs: Sequence[tuple[int, int]], title: str, left: int, up: _Axis) -> Iterator[Shape]:
    """The first pair is the input's."""
    right, bottom = left + _WIDTH, _TOP + _HEIGHT
    across = _Axis([x for x, _ in pairs], left + _INSET, right - 2 * _INSET)
    yield Lines([[(x, _TOP), (x, bottom)] for x in map(across.place, across.ticks())], _FAINT)
    yield Lines([[(left, y), (right, y)] for y in map(up.place, up.ticks())], _FAINT)
    yield Lines([[(left, _TOP), (left, bottom), (right, bottom)]], GREY)
    yield from (Text(across.place(tick), bottom + 12, f"{tick:,}") for tick in across.ticks())
    yield Text(left + _WIDTH // 2, bottom + 32, title)
    (x, y), *places = [(across.place(x), up.place(y)) for x, y in pairs]
    yield Dot(x, y, 7, WHITE, _RED)
    yield Text(x, y + 14, "input", colour=_RED)
    labels: defaultdict[tuple[int, int], list[str]] = defaultdict(list)
    for number, place in enumerate(places, 1):
        yield Dot(*place, 3, _BLUE, _BLUE)
        near = (other for other in labels if math.dist(place, other) < _NEAR)
        labels[next(near, place)].append(str(number))
    for (x, y), numbers in labels.items():
        yield Text(x + 5, y - 11, ",".join(numbers), "start", _BLUE, 11)
