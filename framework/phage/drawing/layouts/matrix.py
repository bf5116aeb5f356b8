"""Gadgets as a parity matrix: a row for each wire, and a column for each gadget.

A cell is filled where the gadget's parity holds the wire, in the colour of the gadget's angle.
Cells narrow as the matrix grows, and then the columns wrap into bands.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from phage.drawing.output.scene import (
    GREY,
    MARGIN,
    Boxes,
    Group,
    Lines,
    Point,
    Scene,
    Shape,
    Text,
    room_for,
)
from phage.drawing.subjects.diagram import Diagram, Gadget

_COLOURS = {"π/4": "#0072b2", "−π/4": "#d55e00", "3π/4": "#56b4e9", "−3π/4": "#e69f00"}
"""They stay apart for readers who are colour-blind."""
_CLIFFORD, _STRIPE = "#b8b8b8", "#f3f3f3"
_WIDEST, _TALLEST, _BAND_GAP, _LARGEST_CELL, _SMALLEST_CELL = 1100, 900, 16, 14, 2
_LABEL_PITCH = 12


class _Cell(NamedTuple):
    width: int
    height: int


def matrix(diagram: Diagram) -> Scene:
    (gadgets,), left = diagram.sides, MARGIN + room_for(diagram.wires) + 8
    width = _clipped(_WIDEST // max(1, len(gadgets)))
    bands = max(1, -(-len(gadgets) * width // _WIDEST))
    cell = _Cell(width, _clipped(_TALLEST // max(1, len(diagram.wires) * bands)))
    across, pitch = -(-len(gadgets) // bands), len(diagram.wires) * cell.height + _BAND_GAP
    shapes: list[Shape] = []
    for band in range(bands):
        columns, top = gadgets[band * across : (band + 1) * across], MARGIN + band * pitch
        shapes.append(Group("band", [*_band(diagram.wires, columns, left, top, cell)]))
    key, key_end = _key(gadgets, left, bottom := MARGIN + bands * pitch)
    right = max(left + across * cell.width, key_end)
    return Scene.captioned(right, bottom + 8, [*shapes, key], diagram.caption)


def _clipped(size: int) -> int:
    return max(_SMALLEST_CELL, min(size, _LARGEST_CELL))


def _colour(gadget: Gadget) -> str:
    return _CLIFFORD if gadget.clifford else _COLOURS[gadget.angle]


def _band(
    names: Sequence[str], gadgets: Sequence[Gadget], left: int, top: int, cell: _Cell
) -> Iterator[Shape]:
    """Where rows are too thin for every name, only each stripe's first has one."""
    stride, width = -(-_LABEL_PITCH // cell.height), len(gadgets) * cell.width
    stripes = []
    for row in range(0, len(names), stride):
        y, rows = top + row * cell.height, min(stride, len(names) - row)
        yield Text(left - 8, y + cell.height // 2, names[row], "end", size=11)
        stripes += [(left, y, width, rows * cell.height)] * (row // stride % 2)
    yield Boxes(stripes, _STRIPE)
    size = [side - (side > 5) for side in cell]
    filled: defaultdict[str, list[tuple[int, int, int, int]]] = defaultdict(list)
    for column, gadget in enumerate(gadgets):
        x = left + column * cell.width
        filled[_colour(gadget)] += [
            (x, top + w * cell.height, size[0], size[1]) for w in gadget.wires
        ]
    yield Group("cells", [Boxes(places, colour) for colour, places in filled.items()])
    yield Lines([_frame(left - 1, top - 1, width + 1, len(names) * cell.height + 1)], GREY)


def _frame(x: int, y: int, width: int, height: int) -> list[Point]:
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)]


def _key(gadgets: Sequence[Gadget], x: int, y: int) -> tuple[Group, int]:
    """The colours that occur, and where their row ends."""
    used, shapes = set(map(_colour, gadgets)), list[Shape]()
    for name, colour in (*_COLOURS.items(), ("Clifford", _CLIFFORD)):
        if colour in used:
            shapes += [Boxes([(x, y - 6, 12, 12)], colour), Text(x + 17, y, name, "start")]
            x += 17 + room_for([name]) + 16
    return Group("key", shapes), x
