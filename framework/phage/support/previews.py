"""Pictures in notebooks, for objects that lie below the code that draws them."""

from collections.abc import Callable

painters: list[Callable[[object], str | None]] = []
"""The top of the package adds the one that `phage.drawing` has."""


def preview(subject: object) -> str | None:
    """A small SVG picture, if there is one."""
    return next(filter(None, (paint(subject) for paint in painters)), None)
