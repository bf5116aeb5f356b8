"""Pictures of phase gadgets, as ZX diagrams in SVG."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from phage.circuit import Circuit
from phage.drawing.diagram import Diagram
from phage.drawing.svg import render
from phage.errors import InputError
from phage.support.files import write_atomically

if TYPE_CHECKING:
    from phage.identities import Identity

__all__ = ["Picture", "picture_of", "preview"]

PREVIEW_GATES = 2_000
PREVIEW_GADGETS = 100


@dataclass(frozen=True, repr=False)
class Picture:
    """A notebook shows it."""

    svg: str
    caption: str

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an SVG file. A failure leaves an existing file as it was."""
        require_svg_name(path)
        write_atomically(path, [self.svg])

    def __repr__(self) -> str:
        return f"<Picture: {self.caption}>"

    def _repr_svg_(self) -> str:
        return self.svg


def require_svg_name(path: object) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path, not {type(path).__name__}")
    if os.path.splitext(path)[1].lower() not in (".svg", ""):  # noqa: PTH122
        raise InputError(f"{path}: pictures are SVG, so the name must end in .svg")


def picture_of(subject: Circuit | Identity, sizes: Mapping[str, int] | None = None) -> Picture:
    diagram = _diagram(subject, sizes)
    return Picture(render(diagram), diagram.caption)


def preview(subject: Circuit | Identity) -> str | None:
    """The picture that a notebook shows unasked. There is none for what is large or undrawable."""
    if isinstance(subject, Circuit) and len(subject) > PREVIEW_GATES:
        return None
    try:
        diagram = _diagram(subject, None)
    except InputError:
        return None
    return render(diagram) if sum(map(len, diagram.sides)) <= PREVIEW_GADGETS else None


def _diagram(subject: Circuit | Identity, sizes: Mapping[str, int] | None) -> Diagram:
    if not isinstance(subject, Circuit):
        from phage.drawing.identities import identity_diagram

        return identity_diagram(subject, sizes or {})
    if sizes:
        raise InputError("sizes are for identities, and this is a circuit")
    from phage.drawing.circuits import circuit_diagram

    return circuit_diagram(subject)
