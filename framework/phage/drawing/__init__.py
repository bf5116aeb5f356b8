"""Pictures of circuits and identities: a subject, placed by a view, and written as SVG or TikZ."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

from phage.circuit import Circuit
from phage.drawing.layouts import spiders
from phage.drawing.layouts.matrix import matrix
from phage.drawing.output.scene import Scene
from phage.drawing.output.svg import as_svg
from phage.drawing.output.tikz import as_tikz
from phage.drawing.subjects.diagram import Diagram
from phage.drawing.subjects.frontier import frontier_scene
from phage.drawing.subjects.identities import identity_diagram
from phage.errors import InputError, suggest
from phage.pipeline.frontier import Frontier
from phage.support.files import write_atomically

if TYPE_CHECKING:
    from phage.identities import Identity
    from phage.identities.library import AnyIdentity

__all__ = ["Picture", "picture_of", "preview"]

VIEWS = ("zx", "matrix", "ands")
FORMATS = {"svg": (".svg", ""), "tikz": (".tex", ".tikz")}
"""Each is an attribute of a `Picture`, and is chosen by these suffixes."""
PREVIEW_GATES = 2_000
PREVIEW_GADGETS = 100
"""A notebook draws unasked, so that must be quick, and fit on a screen."""
_TALLEST_SPIDERS = 600
"""In pixels. By default a circuit whose ZX diagram is taller is shown as a matrix."""


@dataclass(frozen=True, repr=False)
class Picture:
    """A notebook shows it."""

    svg: str
    caption: str
    tikz: str = ""
    """A `tikzpicture`, for a LaTeX document that uses the package tikz."""

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write "svg" or "tikz", by default as the suffix says. A failure loses no old file."""
        write_atomically(path, [getattr(self, format_of(path, format))])

    def __repr__(self) -> str:
        return f"<Picture: {self.caption}>"

    def _repr_svg_(self) -> str:
        return self.svg


def format_of(path: object, format: str | None) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path, not {type(path).__name__}")
    if format is not None and format not in FORMATS:
        raise InputError(f"unknown format '{format}'{suggest(str(format), FORMATS)}")
    suffix = os.path.splitext(path)[1].lower()  # noqa: PTH122
    if chosen := format or next((name for name in FORMATS if suffix in FORMATS[name]), None):
        return chosen
    raise InputError(f"{path}: the name must end in .svg, or in .tex or .tikz for TikZ")


def picture_of(
    subject: Circuit | AnyIdentity | Frontier[Any],
    sizes: Mapping[str, int] | None = None,
    view: str | None = None,
    zero: str | Sequence[str | int] | None = None,
) -> Picture:
    if isinstance(subject, Frontier):
        if sizes or view or zero:
            raise InputError("a frontier is drawn in one way, with no options")
        scene = frontier_scene(subject)
        return Picture(as_svg(scene), scene.caption, as_tikz(scene))
    if zero is not None and view != "ands":
        raise InputError("zero is for the view 'ands'")
    if view is not None and view not in VIEWS:
        raise InputError(f"unknown view '{view}'{suggest(str(view), VIEWS)}")
    if isinstance(subject, Circuit) and sizes:
        raise InputError("sizes are for identities, and this is a circuit")
    if not isinstance(subject, Circuit) and subject.entry.outline.kind != "gadgets":
        scene = _boolean(subject, sizes or {}, view)
        return Picture(as_svg(scene), scene.caption, as_tikz(scene))
    if not isinstance(subject, Circuit) and view not in (None, "zx"):
        raise InputError(f"the view '{view}' is for circuits, and this is an identity")
    if isinstance(subject, Circuit) and view == "ands":
        scene = _network(subject, () if zero is None else subject.layout.wires_named(zero))
    else:
        scene = _scene(_diagram(cast("Circuit | Identity", subject), sizes), view)
    return Picture(as_svg(scene), scene.caption, as_tikz(scene))


def preview(subject: Circuit | Identity) -> str | None:
    """The picture that a notebook shows unasked. There is none for what is large or undrawable."""
    if isinstance(subject, Circuit) and len(subject) > PREVIEW_GATES:
        return None
    try:
        if not isinstance(subject, Circuit) and subject.entry.outline.kind != "gadgets":
            return picture_of(subject).svg
        diagram = _diagram(subject, None)
        return as_svg(_scene(diagram, None)) if diagram.gadgets <= PREVIEW_GADGETS else None
    except InputError:
        return None


def _diagram(subject: Circuit | Identity, sizes: Mapping[str, int] | None) -> Diagram:
    if not isinstance(subject, Circuit):
        return identity_diagram(subject, sizes or {})
    from phage.drawing.subjects.circuits import circuit_diagram

    return circuit_diagram(subject)


def _scene(diagram: Diagram, view: str | None) -> Scene:
    if view == "zx" or len(diagram.sides) > 1:
        return spiders.spiders(diagram)
    is_small = len(diagram.wires) <= spiders.MAX_WIRES and diagram.gadgets <= PREVIEW_GADGETS
    if view is None and is_small and (scene := spiders.spiders(diagram)).height <= _TALLEST_SPIDERS:
        return scene
    return matrix(diagram)


def _network(circuit: Circuit, zeros: Sequence[int]) -> Scene:
    from phage.drawing.layouts.graph import graph
    from phage.drawing.subjects.ands import and_picture

    return graph(and_picture(circuit, zeros))


def _boolean(identity: AnyIdentity, sizes: Mapping[str, int], view: str | None) -> Scene:
    from phage.drawing.layouts.graph import graph
    from phage.drawing.subjects.boolean import identity_picture
    from phage.identities import BooleanIdentity

    if not isinstance(identity, BooleanIdentity):
        raise InputError(
            f"'{identity.name}' has no wires to draw; `phage identities show` prints it"
        )
    if view not in (None, "ands"):
        raise InputError(f"the view '{view}' is for gadgets, and this is a Boolean identity")
    return graph(identity_picture(identity, sizes))
