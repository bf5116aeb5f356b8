"""Laying a diagram out, and writing it as SVG.

A gadget is a green spider on each of its wires, all joined to a red spider, which is joined to a
green one with the angle. On one wire it is that last spider alone. Gadgets commute, so those on
separate stretches of wires share a column. Columns wrap into bands, like words into lines.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from phage.drawing.diagram import Diagram, Gadget

_GREEN, _RED, _INK = "#d8f8d8", "#e39191", "#000000"
_PALE_GREEN, _PALE_RED, _GREY, _BOX = "#f1fcf1", "#f5dada", "#909090", "#f2f2f2"
_PITCH = 36
"""Between wires. All lengths are in pixels."""
_RADIUS, _FONT, _LETTER, _MARGIN = 5, 12, 7, 12
_STALK = 16
"""From a gadget's red spider to its angle."""
_BAND_WIDTH, _BAND_GAP, _SIGN_WIDTH, _BOX_WIDTH = 960, 24, 44, 24


class _Column(NamedTuple):
    width: int
    gadgets: Sequence[Gadget] = ()
    box: str = ""
    sign: str = ""
    """Stands in a gap in the wires."""


def render(diagram: Diagram) -> str:
    bands = _bands(list(_columns(diagram)))
    left = _MARGIN + _LETTER * max(map(len, diagram.wires), default=0) + 8
    height = _PITCH * max(len(diagram.wires), 3 if diagram.ends else 1)
    widest = max(sum(column.width for column in band) for band in bands)
    width = _MARGIN + max(left + widest + 2 * _LETTER, _MARGIN + _LETTER * len(diagram.caption))
    bottom = _MARGIN + len(bands) * (height + _BAND_GAP)
    root = _canvas(width, bottom + _MARGIN, diagram.caption)
    for index, band in enumerate(bands):
        pen = _Band(root, diagram.wires, _MARGIN + index * (height + _BAND_GAP), height)
        pen.draw(band, left, continues=index + 1 < len(bands))
    _text(root, _MARGIN, bottom - 8, diagram.caption, "start")
    indent(root, "")
    return str(tostring(root, encoding="us-ascii"), "ascii") + "\n"


def _columns(diagram: Diagram) -> Iterator[_Column]:
    ends = [_Column(_BOX_WIDTH + 2 * _MARGIN, box=label) for label in diagram.ends or ()]
    yield from ends[:1]
    for index, side in enumerate(diagram.sides):
        if index:
            yield _Column(_SIGN_WIDTH, sign="=")
        for gadgets in _stacked(side):
            yield _Column(max(map(_width, gadgets)), gadgets)
        if not side:
            yield _Column(_SIGN_WIDTH)
    yield from ends[1:]


def _stacked(gadgets: Sequence[Gadget]) -> list[list[Gadget]]:
    """Put each gadget in the first column with room for it, among those of its own weight."""
    columns: list[list[Gadget]] = []
    for gadget in gadgets:
        free = (column for column in columns if all(_may_share(gadget, other) for other in column))
        if (column := next(free, None)) is None:
            columns.append(column := [])
        column.append(gadget)
    return columns


def _may_share(a: Gadget, b: Gadget) -> bool:
    apart = a.wires[-1] < b.wires[0] or b.wires[-1] < a.wires[0]
    return apart and len(a.wires) == len(b.wires)


def _width(gadget: Gadget) -> int:
    label = _LETTER * len(gadget.angle)
    return label + 2 * _MARGIN + (_reach(gadget) + _STALK - 6 if len(gadget.wires) > 1 else 0)


def _reach(gadget: Gadget) -> int:
    """From the wires' spiders to the red one. Long legs slant enough to pass nearer spiders."""
    return max(20, min(4 * (gadget.wires[-1] - gadget.wires[0]), 80))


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
    def __init__(self, root: Element, wires: Sequence[str], top: int, height: int) -> None:
        self._group, self._wires = SubElement(root, "g"), wires
        self._top, self._height = top, height
        self._first = top + (height - _PITCH * (len(wires) - 1)) // 2

    def draw(self, columns: Sequence[_Column], x: int, continues: bool) -> None:
        for wire, name in enumerate(self._wires):
            _text(self._group, x - 8, self._y(wire), name, "end")
        lines = _add(self._group, "path", stroke=_INK)
        strokes, start = [], x
        for column in columns:
            if column.sign:
                strokes += self._strokes(start, x)
                middle, start = x + column.width // 2, x + column.width
                _text(self._group, middle, self._top + self._height // 2, column.sign, size=20)
            elif column.box:
                self._box(x + _MARGIN, column.box)
            for gadget in column.gadgets:
                self._gadget(gadget, x, column.width)
            x += column.width
        lines.set("d", "".join(strokes + self._strokes(start, x)))
        if continues:
            dots = "".join(self._strokes(x, x + 2 * _LETTER))
            _add(self._group, "path", d=dots, stroke=_INK, stroke_dasharray="2 3")

    def _y(self, wire: int) -> int:
        return self._first + wire * _PITCH

    def _strokes(self, start: int, stop: int) -> list[str]:
        return [f"M{start} {self._y(wire)}H{stop}" for wire in range(len(self._wires))]

    def _box(self, x: int, label: str) -> None:
        size = {"width": _BOX_WIDTH, "height": self._height}
        _add(self._group, "rect", x=x, y=self._top, **size, fill=_BOX, stroke=_INK)
        centre = (x + _BOX_WIDTH // 2, self._top + self._height // 2)
        _text(self._group, *centre, label).set("transform", "rotate(-90 {} {})".format(*centre))

    def _gadget(self, gadget: Gadget, x: int, width: int) -> None:
        ink, green, red = (
            (_GREY, _PALE_GREEN, _PALE_RED) if gadget.clifford else (_INK, _GREEN, _RED)
        )
        group = _add(self._group, "g", **{"class": "gadget"}, fill=ink)
        ys = [self._y(wire) for wire in gadget.wires]
        if len(ys) == 1:
            spiders = [(x + width // 2, ys[0], green)]
            _text(group, x + width // 2, ys[0] - 14, gadget.angle)
        else:
            x, y = x + _MARGIN, self._y((gadget.wires[0] + gadget.wires[-1] - 1) // 2) + _PITCH // 2
            hub = x + _reach(gadget)
            legs = "".join(f"M{x} {end}L{hub} {y}" for end in ys)
            _add(group, "path", d=f"{legs}H{hub + _STALK}", stroke=ink, fill="none")
            spiders = [*((x, end, green) for end in ys), (hub, y, red), (hub + _STALK, y, green)]
            _text(group, hub + _STALK + _RADIUS + 3, y, gadget.angle, "start")
        for cx, cy, colour in spiders:
            _add(group, "circle", cx=cx, cy=cy, r=_RADIUS, fill=colour, stroke=ink)


def _canvas(width: int, height: int, title: str) -> Element:
    """On white, so that it reads on a dark page too."""
    size = {"width": str(width), "height": str(height)}
    root = Element("svg", size, xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {width} {height}")
    root.attrib |= {"font-family": "DejaVu Sans, Helvetica, sans-serif", "font-size": str(_FONT)}
    SubElement(root, "title").text = _printable(title)
    SubElement(root, "rect", size, fill="#ffffff")
    return root


def _add(parent: Element, tag: str, **attributes: object) -> Element:
    return SubElement(parent, tag, {k.replace("_", "-"): str(v) for k, v in attributes.items()})


def _text(
    parent: Element, x: int, y: int, words: str, anchor: str = "middle", size: int = _FONT
) -> Element:
    """Centred vertically on y."""
    element = _add(parent, "text", x=x, y=y + size // 3, text_anchor=anchor)
    if size != _FONT:
        element.set("font-size", str(size))
    element.text = _printable(words)
    return element


def _printable(words: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in words)
