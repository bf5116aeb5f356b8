"""Identities between CCZs, as rules that rewrite their left side to their right."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from phage.cubic.recover import form_of
from phage.polynomial import is_clifford
from phage.support.gf2 import LinearMap

if TYPE_CHECKING:
    from phage.identities import Identity, Instance

Ccz = tuple[int, int, int]

MOST_MATCHED = 4
"""A left side with more CCZs would hardly ever be hit by a random match."""


@dataclass(frozen=True)
class Rule:
    name: str
    left: Sequence[Ccz]
    """Each factor is the number of a variable, which may stand for any parity."""
    right: Sequence[Ccz]
    """Each factor is a mask of variables."""

    @property
    def gain(self) -> int:
        return len(self.left) - len(self.right)


def rules_of(identities: Mapping[str, Identity]) -> list[Rule]:
    """The identities whose CCZs balance, and whose left side has independent factors that span
    those on the right.
    """
    return [
        rule
        for name, identity in sorted(identities.items())
        for instance in identity.instances()
        if (rule := _rule(name, instance))
    ]


def _rule(name: str, instance: Instance) -> Rule | None:
    left, right = instance.left_cczs, instance.right_cczs
    if not (0 < len(left) <= MOST_MATCHED and right):
        return None
    variables = list(dict.fromkeys(factor for ccz in left for factor in ccz))
    masks = LinearMap.coordinates(variables)
    if len(masks) < len(variables) or not all(factor in masks for ccz in right for factor in ccz):
        return None
    if not is_clifford(form_of(len(instance.wires), [*left, *right]).expanded().parities):
        return None
    number = variables.index
    pattern = [(number(a), number(b), number(c)) for a, b, c in _connected(left)]
    return Rule(name, pattern, [(masks(a), masks(b), masks(c)) for a, b, c in right])


def _connected(cczs: Sequence[Ccz]) -> Iterator[Ccz]:
    """In an order in which each has many factors of earlier ones, and has those first."""
    waiting, known = list(cczs), set[int]()
    while waiting:
        waiting.remove(best := max(waiting, key=lambda ccz: len(known.intersection(ccz))))
        a, b, c = sorted(best, key=lambda factor: factor not in known)
        known.update(best)
        yield a, b, c
