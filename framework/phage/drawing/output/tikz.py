"""A scene as a `tikzpicture`, which needs only the package tikz."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator

from phage.drawing.output.scene import (
    FONT,
    Boxes,
    Curves,
    Dot,
    Group,
    Lines,
    Point,
    Scene,
    Shape,
    Text,
    printable,
)
from phage.support.latex import ESCAPES

_POINTS = 0.6
"""To a pixel, unless the picture would then be wider than a page's text."""
_TEXT_WIDTH, _SMALLEST_FONT = 460, 5
_ANCHORS = {"start": "west", "middle": "center", "end": "east"}
_SYMBOLS = {"−": "-", "·": r"\cdot", "⟩": r"\rangle", "∧": r"\wedge", "|": "|", "×": r"\times"}


def as_tikz(scene: Scene) -> str:
    """The caption is a comment, since a figure in a paper has its own."""
    unit = min(_POINTS, _TEXT_WIDTH / scene.width)
    writer = _Writer(unit)
    body = [line for shape in scene.shapes if not _is_caption(shape) for line in writer.draw(shape)]
    colours = [rf"\definecolor{{{_name(c)}}}{{HTML}}{{{c[1:].upper()}}}" for c in writer.colours]
    settings = f"x={unit:.3f}pt, y=-{unit:.3f}pt, line width={unit:.2f}pt, inner sep=0pt"
    opening = rf"\begin{{tikzpicture}}[{settings}, font={writer.font(FONT)}]"
    lines = [f"% {printable(scene.caption)}", opening, *colours, *body, r"\end{tikzpicture}"]
    return "\n".join(lines) + "\n"


class _Writer:
    def __init__(self, unit: float) -> None:
        self._unit = unit
        self.colours: dict[str, None] = {}

    def font(self, size: int) -> str:
        points = max(_SMALLEST_FONT, round(size * self._unit))
        return rf"\fontsize{{{points}}}{{{points}}}\selectfont"

    def draw(self, shape: Shape) -> Iterator[str]:
        match shape:
            case Group(role, shapes):
                yield f"% {role}"
                yield from (line for member in shapes for line in self.draw(member))
            case Lines(paths, colour, dotted):
                style = self._colour(colour) + ", densely dotted" * dotted
                yield from (rf"\draw[{style}] {' -- '.join(map(_at, path))};" for path in paths)
            case Curves(ends, colour):
                yield from (rf"\draw[{self._colour(colour)}] {_curve(*pair)};" for pair in ends)
            case Dot(x, y, radius, fill, outline):
                yield rf"\path[{self._paint(fill, outline)}] ({x},{y}) circle[radius={radius}];"
            case Boxes(places, fill, outline):
                paint = self._paint(fill, outline)
                yield from (
                    rf"\path[{paint}] ({x},{y}) rectangle +({w},{h});" for x, y, w, h in places
                )
            case Text():
                yield self._text(shape)

    def _text(self, text: Text) -> str:
        style = f"anchor={_ANCHORS[text.anchor]}, text={self._colour(text.colour)}"
        style += ", rotate=90" * text.upright + f", font={self.font(text.size)}" * (
            text.size != FONT
        )
        words = "".join(map(_letter, printable(text.words)))
        return rf"\node[{style}] at ({text.x},{text.y}) {{{words}}};"

    def _paint(self, fill: str, outline: str | None) -> str:
        return f"fill={self._colour(fill)}" + (f", draw={self._colour(outline)}" if outline else "")

    def _colour(self, colour: str) -> str:
        self.colours[colour] = None
        return _name(colour)


def _is_caption(shape: Shape) -> bool:
    return isinstance(shape, Group) and shape.role == "caption"


def _name(colour: str) -> str:
    return f"phage{colour[1:]}"


def _at(point: Point) -> str:
    return "({},{})".format(*point)


def _curve(start: Point, end: Point) -> str:
    middle = (start[0] + end[0]) // 2
    return f"{_at(start)} .. controls ({middle},{start[1]}) and ({middle},{end[1]}) .. {_at(end)}"


def _letter(letter: str) -> str:
    kind, _, name = unicodedata.name(letter, "").rpartition(" ")
    if kind == "GREEK SMALL LETTER" and name != "OMICRON":
        return rf"\ensuremath{{\{name.lower().replace('lamda', 'lambda')}}}"
    if letter in _SYMBOLS:
        return rf"\ensuremath{{{_SYMBOLS[letter]}}}"
    return ESCAPES.get(letter, letter)
