"""Dropping the products that nothing needs, and joining those that are needed only as a sum.

A product's column says which of the needed forms contain it. Products with no column are dead.
Those with one column are needed only together, and their sum may take fewer ANDs: ab + ac is
a(b + c). This also collapses a ladder of Toffolis on borrowed wires into a chain.

Columns are kept as 128-bit fingerprints, summed from the end of the network to its start.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from operator import or_, xor

from phage.plugin import gf2, logic

_BITS = 128
_IN_SIGN = 1
"""The bit of a column for the Z gates. A Z on a product is a CZ on its factors: no AND."""
_LARGEST_SUM = 128
"""The products in one sum. Shortening it takes an elimination for each that is absorbed."""


def joined(network: logic.Network, reach: int) -> logic.Network | None:
    """A network with fewer ANDs, or None if this finds none.

    Products that are more than `reach` ANDs apart are not joined, as the factors of the first
    would have to be held until the last.
    """
    rng = random.Random(0)
    columns = _columns(network, rng)
    sums = [nodes for group in _groups(network, columns, reach) for nodes in _dependent(group)]
    dead = [node for node in network.ands if columns[node.atom] <= _IN_SIGN]
    if not sums and not dead:
        return None
    return _Joiner(network, columns, sums, dead, rng).run()


def shortest_sum(pairs: list[logic.Pair]) -> tuple[list[logic.Pair], logic.Form]:
    """The fewest products that have the same sum but for a form, and that form.

    A factor x that is a sum of the other pairs' factors is absorbed, since
    ab + (αa + βb)y = (a + βy)(b + αy) + αβy.
    """
    linear = logic.FALSE
    while (dependency := next(_dependencies(pairs), None)) is not None:
        chosen, constant = dependency
        last = (chosen.bit_length() - 1) // 2
        a, b = pairs[last]
        y = a if chosen >> 2 * last == 2 else b
        crossings = sum(chosen >> 2 * place & 3 == 3 for place in range(len(pairs)))
        linear ^= y if (crossings + constant) & 1 else logic.FALSE
        pairs = [
            (a ^ y if chosen >> 2 * place & 2 else a, b ^ y if chosen >> 2 * place & 1 else b)
            for place, (a, b) in enumerate(pairs)
            if place != last
        ]
    return pairs, linear


def _dependencies(pairs: list[logic.Pair]) -> Iterator[tuple[int, bool]]:
    """Factors, as a mask, whose sum is a constant, and that constant. The earliest come first."""
    rows: dict[int, tuple[logic.Form, int]] = {}
    for place, form in enumerate(factor for pair in pairs for factor in pair):
        chosen = 1 << place
        while form and (top := max(form)) in rows:
            form, chosen = form ^ rows[top][0], chosen ^ rows[top][1]
        if form <= logic.TRUE:
            yield chosen, bool(form)
        else:
            rows[top] = form, chosen


def _dependent(group: list[logic.And]) -> list[list[logic.And]]:
    """The smallest sets, with no member in common, that hold all dependencies among factors."""
    sets: list[int] = []
    for chosen, _ in _dependencies([(node.a, node.b) for node in group]):
        members = reduce(or_, (1 << factor // 2 for factor in gf2.ones(chosen)))
        members = reduce(or_, (other for other in sets if other & members), members)
        sets = [*(other for other in sets if not other & members), members]
    return [[group[place] for place in gf2.ones(members)] for members in sets]


def _columns(network: logic.Network, rng: random.Random) -> list[int]:
    """By atom. CZs that share an operand need only the sum of their other operands."""
    columns = [0] * network.atoms

    def fresh() -> int:
        return rng.getrandbits(_BITS) << 1

    def need(form: logic.Form, fingerprint: int) -> None:
        for atom in form:
            columns[atom] ^= fingerprint

    partners: defaultdict[logic.Form, int] = defaultdict(fresh)
    for form in network.outputs.values():
        need(form, fresh())
    for node in reversed(network.nodes):
        if type(node) is logic.Hint or type(node) is logic.Relation:
            continue
        if type(node) is logic.And:
            if not (column := columns[node.atom]):
                continue
            need(node.product - {node.atom}, column)
        if type(node) is logic.Phase and node.angle == 4:
            need(node.form, _IN_SIGN)
        elif type(node) is logic.Sign:
            older, newer = sorted(node, key=max)
            need(newer, partners[older])
            need(older, fresh())
        else:
            for form in logic.needs(node):
                need(form, fresh())
    return columns


def _groups(network: logic.Network, columns: list[int], reach: int) -> list[list[logic.And]]:
    """Products with one column, and with no gate between them that might take a factor away."""
    groups: list[list[logic.And]] = []
    latest: dict[int, list[logic.And]] = {}
    for node in network.nodes:
        if type(node) is logic.Gate:
            if not node.resets_constant:
                latest = {}
        elif type(node) is logic.And and (column := columns[node.atom] >> 1):
            group = latest.get(column)
            if group is None or len(group) == _LARGEST_SUM or node.atom - group[0].atom > reach:
                group = latest[column] = []
                groups.append(group)
            group.append(node)
    return [group for group in groups if len(group) > 1]


class _Joiner:
    """The last product of each sum becomes the whole sum, and the others become 0."""

    def __init__(
        self,
        network: logic.Network,
        columns: list[int],
        sums: list[list[logic.And]],
        dead: list[logic.And],
        rng: random.Random,
    ) -> None:
        self._network, self._new = network, logic.Rebuilder(network)
        self._sums = {nodes[-1].atom: nodes for nodes in sums}
        self._signed = {node.atom for node in dead if columns[node.atom]}
        self._changes = [0] * network.atoms
        """A fingerprint of how each atom's value changes. A relation that changes is lost."""
        self._unmatched: dict[int, logic.Relation] = {}
        self._dropped = {node.atom for node in dead}
        for node in dead:
            self._changes[node.atom] = rng.getrandbits(_BITS)
        for *others, last in sums:
            for node in others:
                self._dropped.add(node.atom)
                self._changes[node.atom] = rng.getrandbits(_BITS)
                self._changes[last.atom] ^= self._changes[node.atom]
                if columns[node.atom] != columns[last.atom]:
                    self._signed.add(node.atom)

    def run(self) -> logic.Network:
        for node in self._network.nodes:
            if type(node) is logic.And:
                self._changes[node.atom] = self._change(node.product)
                self._and(node)
            elif type(node) is logic.Relation:
                self._relation(node)
            else:
                self._new.copy(node)
        return self._new.build()

    def _and(self, node: logic.And) -> None:
        new = self._new
        if node.atom in self._signed:
            new.builder.sign(new.form(node.a), new.form(node.b))
        if node.atom in self._dropped:
            new.values[node.atom] = new.base(node)
        elif (members := self._sums.get(node.atom)) is None:
            new.copy(node)
        else:
            pairs, linear = shortest_sum([(new.form(m.a), new.form(m.b)) for m in members])
            value = logic.total((new.base(node), linear))
            for a, b in pairs:
                value = new.builder.toggle(value, a, b, node.wire)
            new.values[node.atom] = value

    def _relation(self, relation: logic.Relation) -> None:
        """Two whose products change alike are kept as their sum, as when a sum is uncomputed."""
        if any(self._change(form) for pair in relation.pairs for form in pair):
            return
        if not (change := self._change(relation.product)):
            self._new.copy(relation)
        elif (other := self._unmatched.pop(change, None)) is None:
            self._unmatched[change] = relation
        else:
            pairs, linear = shortest_sum([*other.pairs, *relation.pairs])
            if pairs:
                self._new.copy(
                    logic.Relation(other.product ^ relation.product ^ linear, tuple(pairs))
                )

    def _change(self, form: logic.Form) -> int:
        return reduce(xor, map(self._changes.__getitem__, form), 0)
