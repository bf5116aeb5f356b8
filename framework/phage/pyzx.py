"""Conversions to and from PyZX. `phage.optimize` and `phage.verify` need neither."""

from __future__ import annotations

from phage.errors import MissingExtraError

try:
    import pyzx
except ImportError as error:
    raise MissingExtraError.of("pyzx", "phage.pyzx") from error

from phage.circuit import Circuit
from phage.interop import read_whole, without_inputs
from phage.interop.pyzx.writer import write_pyzx
from phage.interop.reading import Originals

__all__ = ["from_pyzx", "to_pyzx"]


def from_pyzx(circuit: pyzx.Circuit) -> Circuit:
    """Raises `InputError` for a gate that phage cannot express, such as a symbolic rotation."""
    return read_whole(circuit)


def to_pyzx(circuit: Circuit) -> pyzx.Circuit:
    """The same circuit, without its barriers and its global phase."""
    return write_pyzx(without_inputs(read_whole(circuit), "PyZX"), None, Originals())
