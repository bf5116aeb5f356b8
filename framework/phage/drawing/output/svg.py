"""A scene as SVG."""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from phage.drawing.output.scene import (
    FONT,
    INK,
    WHITE,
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


def as_svg(scene: Scene) -> str:
    """On white, so that it reads on a dark page too."""
    size = {"width": str(scene.width), "height": str(scene.height)}
    frame = f"0 0 {scene.width} {scene.height}"
    root = Element("svg", size, xmlns="http://www.w3.org/2000/svg", viewBox=frame)
    root.attrib |= {"font-family": "DejaVu Sans, Helvetica, sans-serif", "font-size": str(FONT)}
    SubElement(root, "title").text = printable(scene.caption)
    SubElement(root, "rect", size, fill=WHITE)
    for shape in scene.shapes:
        _draw(root, shape)
    indent(root, "")
    return str(tostring(root, encoding="us-ascii"), "ascii") + "\n"


def _draw(parent: Element, shape: Shape) -> None:
    match shape:
        case Group(role, shapes):
            group = SubElement(parent, "g", {"class": role})
            for member in shapes:
                _draw(group, member)
        case Lines(paths, colour, dotted):
            steps = "".join("M" + "L".join(f"{x} {y}" for x, y in path) for path in paths)
            dashes = "2 3" if dotted else None
            _add(parent, "path", d=steps, stroke=colour, fill="none", stroke_dasharray=dashes)
        case Curves(ends, colour):
            steps = "".join(_curve(*pair) for pair in ends)
            _add(parent, "path", d=steps, stroke=colour, fill="none")
        case Dot(x, y, radius, fill, outline):
            _add(parent, "circle", cx=x, cy=y, r=radius, fill=fill, stroke=outline)
        case Boxes(places, fill, outline):
            steps = "".join(f"M{x} {y}h{w}v{h}h{-w}z" for x, y, w, h in places)
            _add(parent, "path", d=steps, fill=fill, stroke=outline)
        case Text():
            _text(parent, shape)


def _curve(start: Point, end: Point) -> str:
    middle = (start[0] + end[0]) // 2
    return f"M{start[0]} {start[1]}C{middle} {start[1]} {middle} {end[1]} {end[0]} {end[1]}"


def _text(parent: Element, text: Text) -> None:
    element = _add(
        parent,
        "text",
        x=text.x,
        y=text.y + text.size // 3,
        text_anchor=text.anchor,
        fill=None if text.colour == INK else text.colour,
        font_size=None if text.size == FONT else text.size,
        transform=f"rotate(-90 {text.x} {text.y})" if text.upright else None,
    )
    element.text = printable(text.words)


def _add(parent: Element, tag: str, **attributes: object) -> Element:
    given = {k.replace("_", "-"): str(v) for k, v in attributes.items() if v is not None}
    return SubElement(parent, tag, given)
