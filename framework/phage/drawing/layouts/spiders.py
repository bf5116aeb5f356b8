"""Gadgets as a ZX diagram.

A gadget is a green spider on each of its wires, all joined to a red spider, which is joined to a
green one with the angle. On one wire it is that last spider alone. A red spider adds what it is
joined to, and a yellow box multiplies it. Neighbours on separate stretches of wires share a
column, and columns wrap into bands, like words into lines.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from phage.drawing.output.scene import (
    GREY,
    INK,
    LETTER,
    MARGIN,
    Boxes,
    Dot,
    Group,
    Lines,
    Point,
    Scene,
    Shape,
    Text,
    room_for,
)
from phage.drawing.subjects.diagram import Diagram, Gadget, Part
from phage.support.limits import require

MAX_WIRES = 64
MAX_GADGETS = 1_000

_PITCH = 36
"""Between wires."""
_RADIUS, _STALK, _PART_WIDTH = 5, 16, 14
_BAND_WIDTH, _BAND_GAP, _SIGN_WIDTH, _BOX_WIDTH = 960, 24, 44, 24


class _Colours(NamedTuple):
    ink: str
    green: str
    red: str
    yellow: str


_FULL = _Colours(INK, "#d8f8d8", "#e39191", "#ffe680")
_PALE = _Colours(GREY, "#f1fcf1", "#f5dada", "#fff6cf")


class _Column(NamedTuple):
    width: int
    gadgets: Sequence[Gadget] = ()
    box: str = ""
    sign: str = ""
    """Stands in a gap in the wires."""


def spiders(diagram: Diagram) -> Scene:
    require(len(diagram.wires), MAX_WIRES, "wires to draw as spiders")
    require(diagram.gadgets, MAX_GADGETS, "gadgets to draw as spiders")
    bands = _bands(list(_columns(diagram)))
    left = MARGIN + room_for(diagram.wires) + 8
    height = _PITCH * max(len(diagram.wires), 3 if diagram.ends else 1)
    shapes: list[Shape] = []
    for index, band in enumerate(bands):
        pen = _Band(diagram.wires, MARGIN + index * (height + _BAND_GAP), height)
        shapes.append(Group("band", [*pen.draw(band, left, continues=index + 1 < len(bands))]))
    right = left + max(sum(column.width for column in band) for band in bands) + 2 * LETTER
    bottom = MARGIN + len(bands) * (height + _BAND_GAP) - _BAND_GAP
    if diagram.given:
        shapes.append(Text(left, bottom := bottom + 8, f"given {diagram.given}", "start"))
        right = max(right, left + room_for([f"given {diagram.given}"]))
    return Scene.captioned(right, bottom + 4, shapes, diagram.caption)


def _columns(diagram: Diagram) -> Iterator[_Column]:
    ends = [_Column(_BOX_WIDTH + 2 * MARGIN, box=label) for label in diagram.ends or ()]
    yield from ends[:1]
    for index, side in enumerate(diagram.sides):
        if index:
            yield _Column(_SIGN_WIDTH, sign="=")
        for _, run in groupby(side, lambda gadget: len(gadget.wires)):
            yield from (_Column(max(map(_width, stack)), stack) for stack in _stacked(list(run)))
        if not side:
            yield _Column(_SIGN_WIDTH)
    yield from ends[1:]


def _stacked(gadgets: Sequence[Gadget]) -> list[list[Gadget]]:
    """Put each gadget in the first column with room for it."""
    columns: list[list[Gadget]] = []
    for gadget in gadgets:
        free = (column for column in columns if all(_apart(gadget, other) for other in column))
        if (column := next(free, None)) is None:
            columns.append(column := [])
        column.append(gadget)
    return columns


def _apart(a: Gadget, b: Gadget) -> bool:
    return a.wires[-1] < b.wires[0] or b.wires[-1] < a.wires[0]


def _has_node(part: Part) -> bool:
    return len(part.wires) > 1 or part.negated


def _is_lone(gadget: Gadget) -> bool:
    return len(gadget.parts) == 1 and not _has_node(gadget.parts[0]) and not gadget.negated


def _width(gadget: Gadget) -> int:
    label = room_for([gadget.angle]) + 2 * MARGIN
    return label if _is_lone(gadget) else label + _offsets(gadget)[-1] + _STALK - 6


def _reach(wires: Sequence[int]) -> int:
    """From the wires' spiders to the one that joins them. Long legs slant past nearer spiders."""
    return max(20, min(4 * (wires[-1] - wires[0]), 80))


def _offsets(gadget: Gadget) -> list[int]:
    """Where each part's spiders stand, and then the hub. Parts that overlap are set apart."""
    offsets, shift, taken, last = [], 0, set[int](), 0
    for part in gadget.parts:
        stretch = set(range(part.wires[0], part.wires[-1] + 1))
        if taken & stretch:
            shift, taken = last + _PART_WIDTH, set()
        taken |= stretch
        offsets.append(shift)
        last = max(last, shift + _reach(part.wires) * _has_node(part))
    return [*offsets, last + _reach(gadget.wires)]


def _bands(columns: Sequence[_Column]) -> list[list[_Column]]:
    """Bands of about equal width."""
    total = sum(column.width for column in columns)
    target = total / -(-total // _BAND_WIDTH)
    bands, used = [list[_Column]()], 0
    for column in columns:
        if used + column.width / 2 > target * len(bands) and bands[-1] and column.gadgets:
            bands.append([])
        bands[-1].append(column)
        used += column.width
    return bands


class _Band:
    def __init__(self, wires: Sequence[str], top: int, height: int) -> None:
        self._wires, self._top, self._height = wires, top, height
        self._first = top + (height - _PITCH * (len(wires) - 1)) // 2

    def draw(self, columns: Sequence[_Column], x: int, continues: bool) -> Iterator[Shape]:
        yield from (Text(x - 8, self._y(w), name, "end") for w, name in enumerate(self._wires))
        strokes, start, above = [], x, list[Shape]()
        for column in columns:
            if column.sign:
                strokes += self._strokes(start, x)
                middle, start = x + column.width // 2, x + column.width
                above.append(Text(middle, self._top + self._height // 2, column.sign, size=20))
            elif column.box:
                above += self._box(x + MARGIN, column.box)
            above += [Group("gadget", self._gadget(g, x, column.width)) for g in column.gadgets]
            x += column.width
        yield Lines(strokes + self._strokes(start, x))
        if continues:
            yield Lines(self._strokes(x, x + 2 * LETTER), dotted=True)
        yield from above

    def _y(self, wire: int) -> int:
        return self._first + wire * _PITCH

    def _between(self, wires: Sequence[int]) -> int:
        """Half way between two wires, near the middle of these."""
        return self._y((wires[0] + wires[-1] - 1) // 2) + _PITCH // 2

    def _strokes(self, start: int, stop: int) -> list[list[Point]]:
        return [[(start, self._y(w)), (stop, self._y(w))] for w in range(len(self._wires))]

    def _box(self, x: int, label: str) -> list[Shape]:
        centre = x + _BOX_WIDTH // 2, self._top + self._height // 2
        box = Boxes([(x, self._top, _BOX_WIDTH, self._height)], "#f2f2f2", INK)
        return [box, Text(*centre, label, upright=True)]

    def _gadget(self, gadget: Gadget, x: int, width: int) -> list[Shape]:
        colours = _PALE if gadget.clifford else _FULL
        if _is_lone(gadget):
            x, y = x + width // 2, self._y(gadget.wires[0])
            return [Text(x, y - 14, gadget.angle, colour=colours.ink), _green((x, y), colours)]
        *starts, end = (x + MARGIN + offset for offset in _offsets(gadget))
        hub = end, self._between(gadget.wires)
        legs: list[Sequence[Point]] = []
        nodes: list[Shape] = []
        for part, start in zip(gadget.parts, starts, strict=True):
            feet = [(start, self._y(wire)) for wire in part.wires]
            joint = (start + _reach(part.wires), self._between(part.wires))
            legs += [(foot, joint if _has_node(part) else hub) for foot in feet]
            nodes += [_green(foot, colours) for foot in feet]
            if _has_node(part):
                legs.append(_bridge(joint, hub))
                nodes += _joint(joint, not gadget.is_product, part.negated, colours)
        tip = end + _STALK, hub[1]
        nodes += [*_joint(hub, gadget.is_product, gadget.negated, colours), _green(tip, colours)]
        label = Text(tip[0] + _RADIUS + 3, tip[1], gadget.angle, "start", colours.ink)
        return [Lines([*legs, (hub, tip)], colours.ink), label, *nodes]


def _bridge(joint: Point, hub: Point) -> list[Point]:
    """A level leg is bent, so that it does not run through other joints."""
    level = joint[1] == hub[1] and hub[0] - joint[0] > 40
    return [joint, ((joint[0] + hub[0]) // 2, hub[1] - 14), hub] if level else [joint, hub]


def _green(at: Point, colours: _Colours) -> Dot:
    return Dot(*at, _RADIUS, colours.green, colours.ink)


def _joint(at: Point, multiplies: bool, negated: bool, colours: _Colours) -> list[Shape]:
    """A sum is negated by a phase of π on its red spider."""
    x, y = at
    if multiplies:
        square = (x - _RADIUS, y - _RADIUS, 2 * _RADIUS, 2 * _RADIUS)
        return [Boxes([square], colours.yellow, colours.ink)]
    if negated:
        dot = Dot(x, y, _RADIUS + 2, colours.red, colours.ink)
        return [dot, Text(x, y, "π", colour=colours.ink, size=10)]
    return [Dot(x, y, _RADIUS, colours.red, colours.ink)]
