"""Multiplication schemes, read from the identities that are tagged `scheme`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, permutations

from phage.plugin import Credit, InputError, Instance, PhasePolynomial, Search, cubic, gf2

from .product import Ccz, Product, window
from .rings import degree, primary_factors

_GADGETS_A_CCZ = 6


@dataclass
class Output:
    """The CCZs and T gadgets of the products that have been rebuilt."""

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

    def apply(self, product: Product, output: Output) -> None:
        """Rebuild a product that has the scheme's own modulus, and no more terms."""
        place = self._placed(product.resized(*self.terms))
        output.cczs.extend((place(a), place(b), place(c)) for a, b, c in self.cczs)
        output.blocks.append([place(parity) for parity in self.gadgets])
        schoolbook = self.terms[0] * self.terms[1]
        output.note(self, schoolbook - len(self.cczs) - len(self.gadgets) // _GADGETS_A_CCZ)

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
    """The schoolbook product may have its wires and operands in any order, and stand right."""
    wires, sides = len(instance.wires), (instance.left_cczs, instance.right_cczs)
    ways = [sides, sides[::-1]] if len(sides[1]) > len(sides[0]) else [sides]
    readings = ((left, rest) for own, rest in ways for left in _schoolbooks(own))
    if (first := next(readings, None)) is None or instance.odd is None:
        raise InputError(
            f"the identity '{name}' is tagged as a scheme, but its longer side is not a schoolbook "
            "product: ccz(a_i, b_j, c_k) with k = i + j"
        )
    both = cubic.form_of(wires, [*instance.left_cczs, *instance.right_cczs]).expanded()
    gadgets = PhasePolynomial.of(wires, [*instance.odd, *both.masks()]).masks()
    for left, rest in chain([first], readings):
        if _is_usable(left, modulus := left.recurrence()):
            return Scheme(name, wires, left, modulus, _in_order(rest, left), gadgets)
    raise InputError(
        f"the scheme '{name}' must multiply either with no modulus, or modulo a power of an "
        "irreducible polynomial whose degree is the number of terms of each factor"
    )


def _schoolbooks(cczs: Sequence[Ccz]) -> Iterator[Product]:
    """Each way to read the CCZs as one product. The way that they are written comes first."""
    third = {(x, y): z for ccz in cczs for x, y, z in permutations(ccz)}

    def terms(first: int, low: int, high: int) -> list[int]:
        """Of a factor: each term times `high` lands where the next one times `low` does."""
        found = [first]
        while (term := third.get((low, third.get((high, found[-1]), 0)))) and term not in found:
            found.append(term)
        return found

    def factors() -> Iterator[tuple[list[int], list[int]]]:
        yield sorted({x for x, _, _ in cczs}), sorted({y for _, y, _ in cczs})
        for a0, b0 in sorted(third):
            for a1 in sorted(x for x, y in third if y == b0):
                if len(b := terms(b0, a0, a1)) > 1:
                    yield terms(a0, b0, b[1]), b

    for a, b in factors() if cczs else ():
        cells = [(x, b[0]) for x in a] + [(a[-1], y) for y in b[1:]]
        product = Product(a, b, [third.get(cell, 0) for cell in cells])
        if sorted(map(sorted, product.cczs())) == sorted(map(sorted, cczs)):
            outs = gf2.rank(product.outs)
            if gf2.rank([*a, *b, *product.outs]) == len(a) + len(b) + outs:
                yield product


def _in_order(cczs: Sequence[Ccz], product: Product) -> list[Ccz]:
    """With any operand that is a sum of a's terms first, and then any of b's."""
    a, b = map(gf2.LinearMap.coordinates, (product.a, product.b))
    ordered = (sorted(ccz, key=lambda x: (x not in a, x not in b)) for ccz in cczs)
    return [(x, y, z) for x, y, z in ordered]


def _is_usable(left: Product, modulus: int) -> bool:
    if not modulus:
        return not any(gf2.relations(left.outs))
    return len(left.a) == len(left.b) == degree(modulus) and len(primary_factors(modulus)) == 1
