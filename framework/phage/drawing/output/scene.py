"""A picture as plain shapes. Lengths are in pixels, and y grows downwards."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Literal, NamedTuple

INK, GREY, WHITE = "#000000", "#909090", "#ffffff"
FONT, LETTER, MARGIN = 12, 7, 12
"""The size of text, the room that one letter is given, and the room around a picture."""

Point = tuple[int, int]


class Lines(NamedTuple):
    paths: Sequence[Sequence[Point]]
    colour: str = INK
    dotted: bool = False


class Curves(NamedTuple):
    """Each leaves one point and reaches the other horizontally."""

    ends: Sequence[tuple[Point, Point]]
    colour: str = INK


class Dot(NamedTuple):
    x: int
    y: int
    radius: int
    fill: str
    outline: str = INK


class Boxes(NamedTuple):
    places: Sequence[tuple[int, int, int, int]]
    """Left, top, width and height."""
    fill: str
    outline: str | None = None


class Text(NamedTuple):
    """Centred vertically on y."""

    x: int
    y: int
    words: str
    anchor: Literal["start", "middle", "end"] = "middle"
    colour: str = INK
    size: int = FONT
    upright: bool = False
    """Whether it reads from bottom to top."""


class Group(NamedTuple):
    role: str
    shapes: Sequence[Shape]


Shape = Lines | Curves | Dot | Boxes | Text | Group


class Scene(NamedTuple):
    width: int
    height: int
    shapes: Sequence[Shape]
    caption: str

    @classmethod
    def captioned(cls, width: int, height: int, shapes: Sequence[Shape], caption: str) -> Scene:
        """With the caption set below the shapes, and a margin beyond them."""
        lines = textwrap.wrap(caption, max(width // LETTER, 72))
        texts = [Text(MARGIN, height + 16 * (k + 1), line, "start") for k, line in enumerate(lines)]
        width = max(width, MARGIN + room_for(lines))
        return cls(
            width + MARGIN,
            height + 16 * len(lines) + MARGIN,
            [*shapes, Group("caption", texts)],
            caption,
        )


def room_for(texts: Sequence[str]) -> int:
    return LETTER * max(map(len, texts), default=0)


def printable(words: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in words)
