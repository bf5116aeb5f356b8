"""Multiplication schemes, read from the identities that are tagged `scheme`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from phage.plugin import Credit, InputError, PhasePolynomial, Search, cubic, gf2

from .product import Ccz, Product, window
from .rings import degree, primary_factors

if TYPE_CHECKING:
    from phage.plugin import Instance


_GADGETS_A_CCZ = 6


@dataclass
class Pieces:
    """What products are rebuilt from."""

    cczs: list[Ccz] = field(default_factory=list)
    blocks: list[list[int]] = field(default_factory=list)
    """Lists of T gadgets, each with only CCZs in its signature."""
    savings: dict[str, Credit] = field(default_factory=dict)
    """For each scheme, its uses, and how many CCZs fewer than schoolbook products they took."""

    def note(self, scheme: Scheme, saved: int) -> None:
        self.savings[scheme.name] = self.savings.get(scheme.name, Credit()).plus(Credit(1, saved))

    @property
    def size(self) -> int:
        """In CCZs."""
        return len(self.cczs) + sum(map(len, self.blocks)) // _GADGETS_A_CCZ


@dataclass(frozen=True)
class Scheme:
    """A schoolbook product on the left of an identity, and a cheaper way on its right."""

    name: str
    wires: int
    left: Product
    modulus: int
    cczs: Sequence[Ccz]
    gadgets: Sequence[int]

    @property
    def terms(self) -> tuple[int, int]:
        return len(self.left.a), len(self.left.b)

    def t_cost(self) -> int:
        """The T gadgets that one use adds to a chain of others."""
        return len(cubic.to_gadgets(cubic.form_of(self.wires, self.cczs), [self.gadgets])) - 1

    def apply(self, product: Product, pieces: Pieces) -> None:
        """Rebuild a product that has the scheme's own modulus, and no more terms."""
        place = self._placed(product.resized(*self.terms))
        pieces.cczs.extend((place(a), place(b), place(c)) for a, b, c in self.cczs)
        pieces.blocks.append([place(parity) for parity in self.gadgets])
        schoolbook = self.terms[0] * self.terms[1]
        pieces.note(self, schoolbook - len(self.cczs) - len(self.gadgets) // _GADGETS_A_CCZ)

    @property
    def nests(self) -> bool:
        """Whether its terms may themselves be polynomials: each CCZ is a product of a and b."""
        spans = map(gf2.LinearMap.coordinates, (self.left.a, self.left.b, self.left.outs))
        fits = all(ccz[k] in span for k, span in enumerate(spans) for ccz in self.cczs)
        return fits and min(self.terms) > 1 and not self.modulus and not self.gadgets

    def nested(self, product: Product, size: int) -> Iterator[Product]:
        """One product for each CCZ, when each term stands for `size` terms of the given one."""
        n, m = self.terms
        a = self._spread(self.left.a, window(product.a, 0, n * size), size, size)
        b = self._spread(self.left.b, window(product.b, 0, m * size), size, size)
        outs = self._spread(
            self.left.outs, window(product.outs, 0, (n + m) * size), size, 2 * size - 1
        )
        for ccz in self.cczs:
            x, y, z = ([at(ccz[k]) for at in maps] for k, maps in enumerate((a, b, outs)))
            yield Product(x, y, z)

    @staticmethod
    def _spread(
        own: Sequence[int], terms: Sequence[int], size: int, count: int
    ) -> list[gf2.LinearMap]:
        return [gf2.LinearMap(zip(own, terms[t::size], strict=False)) for t in range(count)]

    def _placed(self, product: Product) -> gf2.LinearMap:
        own, given = ([*side.a, *side.b, *side.outs] for side in (self.left, product))
        return gf2.LinearMap(zip(own, given, strict=True))


def load_schemes(search: Search) -> list[Scheme]:
    return [
        scheme_of(name, instance)
        for name, identity in sorted(search.identities.items())
        if "scheme" in identity.tags
        for instance in identity.instances()
    ]


def scheme_of(name: str, instance: Instance) -> Scheme:
    wires, left = len(instance.wires), _schoolbook(instance.left_cczs)
    if left is None or instance.odd is None:
        raise InputError(
            f"the identity '{name}' is tagged as a scheme, but its left side is not a schoolbook "
            "product: ccz(a_i, b_j, c_k) with k = i + j, and the wires of a and of b in order"
        )
    modulus = left.recurrence()
    if not _is_usable(left, modulus):
        raise InputError(
            f"the scheme '{name}' must multiply either with no modulus, or modulo a power of an "
            "irreducible polynomial whose degree is the number of terms of each factor"
        )
    both = cubic.form_of(wires, [*instance.left_cczs, *instance.right_cczs]).expanded()
    gadgets = PhasePolynomial.of(wires, [*instance.odd, *both.masks()]).masks()
    return Scheme(name, wires, left, modulus, instance.right_cczs, gadgets)


def _schoolbook(cczs: Sequence[Ccz]) -> Product | None:
    a, b = (sorted({ccz[k] for ccz in cczs}) for k in (0, 1))
    diagonals = {a.index(x) + b.index(y): out for x, y, out in cczs}
    product = Product(a, b, [diagonals.get(k, 0) for k in range(len(a) + len(b) - 1)])
    ranks = [gf2.rank(part) for part in (product.outs, [*a, *b, *product.outs])]
    independent = ranks[1] == len(a) + len(b) + ranks[0]
    return product if cczs and independent and sorted(product.cczs()) == sorted(cczs) else None


def _is_usable(left: Product, modulus: int) -> bool:
    if not modulus:
        return not any(gf2.relations(left.outs))
    return len(left.a) == len(left.b) == degree(modulus) and len(primary_factors(modulus)) == 1
