"""Sorting identities on sets by what they compute. Names and tags play no part."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, permutations, product
from math import inf
from typing import Any, NamedTuple

from phage.errors import InputError
from phage.tactics.words.draft import Draft
from phage.views import xag

_TRIED = 3
"""The size at which an identity's function is looked at. Each use is proved on its own."""
_MOST_WIRES = 4


@dataclass(frozen=True)
class Member:
    """An identity, with the places of its wires among the family's arguments."""

    identity: Any
    order: tuple[int, ...]

    @property
    def name(self) -> str:
        return self.identity.name  # type: ignore[no-any-return]

    def network(self, *widths: int) -> xag.Xag | None:
        """The right side on arguments of these widths, if that is claimed and proved."""
        sizes: dict[str, int] = {}
        for (_, size), place in zip(self.identity.wires, self.order, strict=True):
            wanted = sizes.setdefault(size, widths[place]) if isinstance(size, str) else size or 1
            if wanted != widths[place]:
                return None
        with suppress(InputError):
            if (sides := self.identity.at(sizes)).given is None:
                builder, ends = xag.Builder(sum(widths)), [0, *accumulate(widths)]
                inputs = [x for at in self.order for x in builder.inputs[ends[at] : ends[at + 1]]]
                return builder.build(builder.add(sides.right, inputs))
        return None

    def cost(self, *widths: int) -> float:
        network = self.network(*widths)
        return inf if network is None else network.ands

    def outputs(self, draft: Draft, *arguments: Sequence[int]) -> list[int] | None:
        network = self.network(*map(len, arguments))
        inputs = [bit for argument in arguments for bit in argument]
        return None if network is None else draft.add(network, inputs)

    def table(self, *widths: int) -> list[int] | None:
        """The outputs as a number, for each choice of the arguments, the last changing fastest."""
        if (network := self.network(*widths)) is None:
            return None
        rows = [int.from_bytes(row.tobytes(), "little") for row in xag.truth_tables(network)]
        found = []
        for values in product(*(range(1 << width) for width in widths)):
            at = 0
            for place in reversed(range(len(widths))):
                at = at << widths[place] | values[place]
            found.append(sum((row >> at & 1) << bit for bit, row in enumerate(rows)))
        return found


class Step(NamedTuple):
    """One round of a chain. Its network takes a wire of each set, and then the running bit."""

    name: str
    network: xag.Xag
    negations: int
    """Bit i is for wire i, and the bit after those for the running one."""
    passing: int
    """Values of the signals at which the step passes the running bit on."""

    def after(self, draft: Draft, state: int, nodes: Sequence[int]) -> int:
        literals = [*(2 * node for node in nodes), state]
        inputs = [each ^ (self.negations >> place & 1) for place, each in enumerate(literals)]
        return draft.add(self.network, inputs)[0] ^ self.negations >> len(nodes)


def _members(identities: Iterable[Any], is_set: Sequence[bool]) -> Iterator[Member]:
    for identity in identities:
        sizes = [size for _, size in identity.wires]
        if len(sizes) == len(is_set) <= _MOST_WIRES and {*identity.sizes} <= {*sizes}:
            for order in permutations(range(len(sizes))):
                if [is_set[place] for place in order] == [size is not None for size in sizes]:
                    yield Member(identity, order)


class Families:
    """Each list has the identities in the order given."""

    def __init__(self, boolean: Sequence[Any], numeric: Sequence[Any]) -> None:
        self._boolean, self.numeric = boolean, numeric
        self.plans: dict[Any, Any] = {}
        """The best way found to multiply words of each shape."""

    def _computing(self, function: Callable[..., int], *widths: int) -> list[Member]:
        table = [function(*values) for values in product(*(range(1 << w) for w in widths))]
        members = _members(self._boolean, [width > 1 for width in widths])
        found = [member for member in members if member.table(*widths) == table]
        return [*{member.name: member for member in reversed(found)}.values()][::-1]

    @cached_property
    def adders(self) -> list[Member]:
        return self._computing(lambda a, b, carry: a + b + carry, _TRIED, _TRIED, 1)

    @cached_property
    def full_adder(self) -> tuple[str, xag.Xag] | None:
        offers = [(each.name, each.network(1, 1, 1)) for each in self.adders]
        made = [(name, network) for name, network in offers if network is not None]
        return min(made, key=lambda offer: offer[1].ands, default=None)

    @cached_property
    def half_adders(self) -> list[Member]:
        return self._computing(lambda a, b: a + b, 1, 1)

    @cached_property
    def counters(self) -> list[Member]:
        return self._computing(int.bit_count, 2 * _TRIED)

    @cached_property
    def multipliers(self) -> list[Member]:
        return self._computing(lambda a, b: a * b, _TRIED, _TRIED)

    @cached_property
    def multiplexers(self) -> list[Member]:
        return self._computing(lambda select, a, b: b if select else a, 1, _TRIED, _TRIED)

    @cached_property
    def priorities(self) -> list[Member]:
        """They keep only the first 1 of a set."""
        return self._computing(lambda a: a & -a, 2 * _TRIED)

    @cached_property
    def steps(self) -> dict[tuple[int | None, ...], Step]:
        """Those of the identities with one output, one single wire and some sets.

        The key has the result at each choice of the signals, or None where it is not fixed.
        """
        found: dict[tuple[int | None, ...], Step] = {}
        for sets in range(1, _MOST_WIRES):
            for member in _members(self._boolean, [True] * sets + [False]):
                network = member.network(*[1] * (sets + 1))
                if network is not None and len(network.outputs) == 1:
                    for results, step in _steps(member.name, network):
                        if results not in found or network.ands < found[results].network.ands:
                            found[results] = step
        return found

    @property
    def widest_step(self) -> int:
        return max(step.network.inputs - 1 for step in self.steps.values())


def _steps(name: str, network: xag.Xag) -> Iterator[tuple[tuple[int | None, ...], Step]]:
    table, size = int(xag.truth_tables(network)[0, 0]), 1 << network.inputs - 1
    for negations in range(2 * size):
        places = [values ^ negations % size for values in range(size)]
        sides = [(table >> at & 1, table >> at + size & 1) for at in places]
        results = tuple(low ^ negations // size if low == high else None for low, high in sides)
        if (0, 1) in sides and {*results} != {None}:
            yield results, Step(name, network, negations, sides.index((0, 1)))
