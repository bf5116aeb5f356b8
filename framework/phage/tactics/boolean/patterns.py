"""What matching needs of a Boolean identity."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phage.kernels import Array
from phage.tactics.boolean.spectra import Ways, changes, frame_of, spectra
from phage.views.xag import Xag, simulate, truth_tables, values_of, variables


@dataclass(frozen=True, eq=False)
class Pattern:
    """An identity at one size."""

    name: str
    function: Xag
    """What is sought."""
    network: Xag
    """What takes its place."""
    given: Xag | None = None

    @cached_property
    def tables(self) -> Array:
        return truth_tables(self.function)

    @cached_property
    def spectra(self) -> Array:
        return spectra(self.tables, self.function.inputs)

    @cached_property
    def nonlinear(self) -> list[int]:
        """The places of the outputs that need ANDs."""
        return np.flatnonzero(np.count_nonzero(self.spectra, axis=1) > 1).tolist()

    @cached_property
    def supports(self) -> list[int]:
        """For each output, the mask of the inputs that it depends on."""
        places = (self.spectra != 0) * np.arange(self.spectra.shape[1])
        return np.bitwise_or.reduce(places, axis=1).tolist()  # type: ignore[no-any-return]

    @cached_property
    def anchors(self) -> list[int]:
        """Outputs that reach as many inputs as they can, each sharing some with those before.

        Of two that add as many, the one with fewer symmetries leaves fewer ways to try.
        """
        chosen, reached = list[int](), 0
        while ranks := {
            output: new.bit_count()
            for output in self.nonlinear
            if (new := self.supports[output] & ~reached)
            and (self.supports[output] & reached or not chosen)
        }:
            best = [output for output, rank in ranks.items() if rank == max(ranks.values())]
            chosen.append(min(best, key=lambda o: _symmetries(self.spectra[o]) if best[1:] else 0))
            reached |= self.supports[chosen[-1]]
        return chosen

    def table_on(self, output: int, wires: Sequence[int]) -> Array:
        """As a function of these inputs alone. It has one row."""
        tables = variables(len(wires))
        inputs = np.zeros((self.function.inputs, tables.shape[1]), np.uint64)
        inputs[[*wires]] = tables
        return values_of(simulate(self.function, inputs), self.function.outputs[[output]])


def _symmetries(spectrum: Array) -> int:
    """The affine changes that keep a function, as far as a short search counts them."""
    ways = Ways.affine(len(spectrum).bit_length() - 1, 200_000)
    return len(changes(frame_of(spectrum).spectrum, spectrum, ways, 4096))


Patterns = Callable[[], Sequence[Pattern]]
"""They are made, and their identities proved, only when a tactic first needs them."""
