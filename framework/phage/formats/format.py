"""What a circuit format consists of."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from phage.circuit import Circuit
from phage.errors import InputError


@dataclass(frozen=True)
class Format:
    """A way to read circuits, to write them, or both. Plugins offer theirs by `phage_formats`."""

    name: str
    suffixes: tuple[str, ...] = ()
    """In lower case, each with its dot."""
    read: Callable[[str, str], Circuit] | None = None
    """From the text and the file's name. It raises `InputError` for bad input."""
    write: Callable[[Circuit], Iterable[str]] | None = None
    """The file's text, in pieces. It raises `InputError` for a circuit that it cannot hold."""
    recognises: Callable[[str], bool] | None = None
    """Whether a text is plainly in this format."""
    measurements: bool = False
    """Whether it can hold measurements, resets and conditions."""
    as_written: Callable[[Circuit], Circuit] | None = None
    """The gates that `write` puts in the file, if they may differ from those that it is given."""
    global_phase: bool = False
    """Whether its files state a global phase, so that an output should have its input's."""
    with_phase_of: Callable[[Circuit, Circuit], Circuit] | None = None
    """Gives the first circuit, from `as_written`, the global phase of an equal second one."""
    toffolis_only: bool = False
    """Whether it holds only Toffoli circuits, as the objective `ccz` gives, and no Clifford+T."""
    classical_inputs: bool = False
    """Whether it can hold `Layout.inputs`."""

    def require_inputs_of(self, circuit: Circuit) -> None:
        if circuit.layout.inputs and not self.classical_inputs:
            cause = f"the format '{self.name}' cannot hold classical input bits"
            raise InputError(f"{cause}; write a .qasm3 or .kmx file")
