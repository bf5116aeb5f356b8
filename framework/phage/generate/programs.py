"""Random netlists: programs of arithmetic and control logic."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from random import Random

import numpy as np

from phage.circuit import Circuit
from phage.errors import InputError
from phage.formats.netlists.netlist import Netlist
from phage.formats.netlists.oracle import oracle
from phage.generate.words import Word, WordBuilder
from phage.support import limits
from phage.views import xag

_WIDTHS = (6, 8, 12, 16, 24)
_GATES_PER_BIT = 25
"""Roughly, of a step. A small netlist has narrow words, so that it still has several steps."""


def random_program(size: int, seed: int) -> Circuit:
    """The oracle of a random netlist of about `size` ANDs."""
    return oracle(random_netlist(size, seed), "netlist")


def random_netlist(size: int, seed: int) -> Netlist:
    """Each step adds a function of two words to a third. The seed sets the mix of functions."""
    if size < 1 or seed < 0:
        raise InputError("a netlist needs a size of 1 or more, and a seed of 0 or more")
    limits.require(size, limits.WIRES, "gates")
    network = xag.swept(_Program(size, Random(seed)).network())
    return Netlist(network.inputs, network.gates.astype(np.int64), network.outputs.astype(np.int64))


class _Program:
    """It draws only by `random`, whose stream Python never changes."""

    def __init__(self, size: int, random: Random) -> None:
        self._size, self._random = size, random
        widths = [width for width in _WIDTHS if 4 * _GATES_PER_BIT * width <= size] or _WIDTHS[:1]
        self._width, self._words = widths[self._below(len(widths))], 3 + self._below(4)
        self._build = WordBuilder(self._width * self._words)

    def network(self) -> xag.Xag:
        build, width = self._build, self._width
        words = [build.inputs[at : at + width] for at in range(0, len(build.inputs), width)]
        kinds = self._kinds()
        odds = np.cumsum([self._random.random() ** 4 for _ in kinds])
        while build.nodes < self._size + len(build.inputs):
            oldest, a = words.pop(0), words[-1]
            b, turn = words[self._below(len(words) - 1)], self._below(width)
            kind = kinds[odds.searchsorted(odds[-1] * self._random.random())]
            value = [*kind(a, b[turn:] + b[:turn]), *[0] * width][:width]
            words.append([*map(build.xor, oldest, value)])
        return build.build([literal for word in words for literal in word])

    def _kinds(self) -> list[Callable[[Word, Word], Word]]:
        build, half = self._build, self._width // 2
        return [
            build.ripple,
            build.sklansky,
            lambda a, b: build.product(a[:half], b[:half]),
            lambda a, b: build.count([*a, *b]),
            lambda a, b: build.last_one([*a, *b]),
            lambda a, b: build.rotated(a, b[: half.bit_length()]),
            lambda a, b: [
                *map(build.choose, [build.less(a, b, self._below(2) > 0)] * len(a), b, a)
            ],
            self._table,
            self._control,
        ]

    def _table(self, a: Word, _: Word) -> Word:
        """Random functions of a few bits, as trees of multiplexers."""
        address = a[: 4 + self._below(4)]

        def column() -> int:
            level = [self._below(2) for _ in range(1 << len(address))]
            for bit in address:
                level = [*map(self._build.choose, [bit] * len(level), level[::2], level[1::2])]
            return level[0]

        return [column() for _ in range(self._width // 2)]

    def _control(self, a: Word, b: Word) -> Word:
        """Sums of products, of which the outputs share many."""
        build, bits = self._build, [*a[:6], *b[:4]]

        def some(literals: Word, least: int) -> list[int]:
            return sorted(
                literals[self._below(len(literals))] for _ in range(least + self._below(4))
            )

        signed = [bit ^ sign for bit in bits for sign in (0, 1)]
        products = [reduce(build.and_, some(signed, 2)) for _ in range(2 * self._width)]
        return [reduce(build.or_, some(products, 2)) for _ in a]

    def _below(self, bound: int) -> int:
        return int(self._random.random() * bound)
