"""A network that holds at most so many products at a time, and computes the others again.

Each reuse of a product holds an ancilla from the product's last use until this one. The most
reuses that fit are found by taking them in the order in which they end.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from phage.plugin import Operation
from phage_strategies.ands.builder import Builder, Plane, split_product
from phage_strategies.ands.network import FALSE, TRUE, Form, Network, Relation
from phage_strategies.ands.trace import touched, trace


class _Use(NamedTuple):
    """A Toffoli's product is its plane's OR, if it has a plane, plus αa + βb + γ."""

    plane: Plane | None
    coefficients: tuple[int, int, int]
    clears: bool
    """Whether it takes its target back to 0."""


class Reuses:
    """The products of a circuit, to be followed again under any cap."""

    def __init__(self, operations: Sequence[Operation], zeros: Collection[int]) -> None:
        self._operations, self._wires = operations, touched(operations)
        self._zeros = zeros
        recorder = _Recorder(wire for wire in self._wires if wire not in zeros)
        trace(operations, zeros, recorder)
        self._uses = recorder.uses

    def within(self, cap: int) -> Iterator[Network]:
        """The first is sure to fit. The second also holds products on the wires that are 0."""
        kept = self._kept(cap)
        yield trace(self._operations, (), _Replayer(self._wires, self._uses, kept))
        if self._zeros:
            kept |= self._clearing()
            inputs = (wire for wire in self._wires if wire not in self._zeros)
            yield trace(self._operations, (), _Replayer(inputs, self._uses, kept), self._zeros)

    def _clearing(self) -> set[int]:
        first: dict[Plane | None, int] = {}
        uses = enumerate(self._uses)
        return {k for k, use in uses if first.setdefault(use.plane, k) < k and use.clears}

    def _kept(self, cap: int) -> set[int]:
        """The uses that find their product held. One ancilla serves the product of the moment."""
        held, kept = np.zeros(len(self._uses), np.int32), set()
        latest: dict[Plane, int] = {}
        for place, (plane, _, _) in enumerate(self._uses):
            if plane is None:
                continue
            between = slice(latest.get(plane, place) + 1, place)
            if plane in latest and held[between].max(initial=-1) < cap - 1:
                held[between] += 1
                kept.add(place)
            latest[plane] = place
        return kept


def _combined(a: Form, b: Form, coefficients: tuple[int, ...]) -> Form:
    alpha, beta, gamma = coefficients
    return (a if alpha else FALSE) ^ (b if beta else FALSE) ^ (TRUE if gamma else FALSE)


class _Recorder(Builder):
    def __init__(self, wires: Iterable[int]) -> None:
        super().__init__(wires)
        self.uses: list[_Use] = []

    def toggle(self, base: Form, a: Form, b: Form, wire: int = -1) -> Form:
        plane, linear = split_product(a, b)
        choices = ((k & 1, k >> 1 & 1, k >> 2) for k in range(8))
        coefficients = next(c for c in choices if _combined(a, b, c) == linear)
        value = super().toggle(base, a, b, wire)
        self.uses.append(_Use(plane, coefficients, clears=not value))
        return value


class _Replayer(Builder):
    """A product that is computed again is a new atom, though it is an old function."""

    def __init__(self, wires: Iterable[int], uses: list[_Use], kept: set[int]) -> None:
        super().__init__(wires)
        self._uses, self._kept = enumerate(uses), kept
        self._latest: dict[Plane, Form] = {}

    def toggle(self, base: Form, a: Form, b: Form, wire: int = -1) -> Form:
        place, (plane, coefficients, _) = next(self._uses)
        linear = _combined(a, b, coefficients)
        if plane is None:
            return base ^ linear
        if place in self._kept:
            product = self._latest[plane] ^ linear
            self.nodes.append(Relation(product, ((a, b),)))
        else:
            product = self.define(base, a, b, wire)
            self._latest[plane] = product ^ linear
        return base ^ product
