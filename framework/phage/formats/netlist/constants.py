"""What the lines `.i` and `.c` say of the wires that are no inputs."""

from __future__ import annotations

from phage.circuit import Layout


def constants(layout: Layout) -> dict[int, bool] | None:
    """Whether each wire that `.i` leaves out starts as 1. None if `.c` does not fit those wires."""
    lines = dict(layout.header)
    inputs = set(lines.get(".i", layout.wire_names))
    wires = [wire for wire, name in enumerate(layout.wire_names) if name not in inputs]
    values = "".join(lines.get(".c", ()))
    if set(values) - {"0", "1"} or "1" in values[len(wires) :]:
        return None if wires else {}
    return {wire: values[place : place + 1] == "1" for place, wire in enumerate(wires)}
