"""Recognising a known identity in another basis."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from phage.identities.identity import Identity
from phage.identities.opening import opened
from phage.identities.rule import Rule
from phage.tactics.embedding import Embedder, Shape
from phage.tactics.equivalence import Codeword
from phage.tactics.points import MOST_POINTS, PointSet

_MOST_WORK = 1e9
_MOST_FINER_WIRES = 10


class Known:
    """The T gadgets of some identities, at all sizes, to compare others with."""

    def __init__(self, identities: Mapping[str, Identity]) -> None:
        self._identities = sorted(identities.values(), key=_plainness)
        self._by_length: dict[int, list[tuple[str, Codeword]]] = {}

    def name_of(self, codeword: Codeword) -> str | None:
        """That of the plainest identity of which the codeword is an affine image."""
        if (length := len(codeword)) not in self._by_length:
            self._by_length[length] = list(self._of_length(length))
        return next(
            (n for n, known in self._by_length[length] if codeword.is_image_of(known)), None
        )

    def _of_length(self, length: int) -> Iterator[tuple[str, Codeword]]:
        for identity in self._identities:
            sets = [instance.odd for instance in identity.instances() if instance.odd]
            if identity.sizes:
                fitting = identity.patterns().sides(lambda sides: 0 < len(sides.dearer) <= length)
                sets += [(*sides.dearer, *sides.cheaper) for sides in fitting]
            codewords = (Codeword(masks) for masks in sets if len(masks) in (length - 1, length))
            yield from ((identity.name, codeword) for codeword in codewords)


def disguised(identity: Identity, library: Mapping[str, Identity]) -> list[str]:
    """The library's identities that its listed instances are, if all of them are in the library."""
    if any(other.digest == identity.digest for other in library.values()):
        return []
    if all(instance.odd is None for instance in identity.instances()):
        return _finer(identity, library)
    known, names = Known(library), []
    for odd in dict.fromkeys(instance.odd for instance in identity.instances() if instance.odd):
        if len(odd) > MOST_POINTS // 10 or not (name := known.name_of(Codeword(odd))):
            return []
        names.append(name)
    return list(dict.fromkeys(names))


def _finer(identity: Identity, library: Mapping[str, Identity]) -> list[str]:
    """For finer angles, where a shift is not free: its first instance, up to a change of basis."""
    own = _gadgets(identity.rule()) if identity.instances() else PointSet([])
    for name, other in library.items() if own else ():
        if other.instances() and all(instance.odd is None for instance in other.instances()):
            for theirs in map(_gadgets, other.rules(lambda rule: len(rule.wires) <= own.rank)):
                alike = (len(theirs), theirs.rank) == (len(own), own.rank)
                if alike and next(Embedder(Shape(theirs), own, _MOST_WORK).embeddings(), None):
                    return [name]
    return []


def _gadgets(rule: Rule) -> PointSet:
    """Those of left·right⁻¹ that are no Cliffords, each with its angle up to sign and Cliffords."""
    terms = rule.claim()
    if rule.given or any(term.symbols for term in terms) or len(rule.wires) > _MOST_FINER_WIRES:
        return PointSet([])
    half, angles = Fraction(1, 2), {mask: term.angle.pis for mask, term in opened(terms).items()}
    labels = {mask: min(pis % half, -pis % half) for mask, pis in angles.items() if pis % half}
    return PointSet(labels, labels.values())


def _plainness(identity: Identity) -> tuple[bool, bool, int, str]:
    """The paper's come first, then those without a tag, each with the fewest instances first."""
    listed = sum(bool(instance.odd) for instance in identity.instances())
    return "paper" not in identity.tags, bool(identity.tags) or not listed, listed, identity.name
