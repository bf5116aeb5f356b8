"""Chinese remaindering: a product, rewritten as products in smaller rings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from phage.plugin import gf2

from .product import Product
from .rings import (
    X,
    degree,
    frobenius,
    irreducible,
    minimal_polynomial,
    multiply,
    power,
    powers,
    remainder,
    subfield,
)


@dataclass(frozen=True)
class Place:
    """A ring homomorphism from polynomials in x, over a field with generator g, to a small ring."""

    modulus: int
    """Of the small ring."""
    x: int = X
    """The image of x."""
    at_infinity: bool = False
    """Whether the terms are counted from the top, so that it is the image of 1/x."""
    g: Sequence[int] = (1,)
    """The images of the powers of g that are a basis of the field."""
    units: tuple[int, int] = (1, 1)
    """What the two factors are then multiplied by. Any invertible elements will do."""

    def images(self, terms: int, unit: int) -> list[int]:
        """The image of unit·g^t·x^i for each i below `terms` and, within it, each t."""
        values = powers(self.x, terms, self.modulus, unit)
        ordered = values[::-1] if self.at_infinity else values
        return [multiply(value, g, self.modulus) for value in ordered for g in self.g]


def binary_place(root: int | None, size: int, multiplicity: int) -> Place:
    """Reduction modulo a power of the minimal polynomial of one of `rings.places(1, size)`."""
    if root is None:
        return Place(power(X, multiplicity), at_infinity=True)
    return Place(power(minimal_polynomial(root, irreducible(size)), multiplicity))


def tower_place(root: int | None, size: int, multiplicity: int, minimal: int) -> Place:
    """Expansion at one of `rings.places` over the field whose generator has this minimal
    polynomial. A root of None is infinity.
    """
    step = degree(minimal)
    prime = irreducible(step * size)
    modulus = power(prime, multiplicity)
    g = next(z for z in subfield(step, prime) if minimal_polynomial(z, prime, step) == minimal)
    # High powers of the Frobenius map lift the residue field into the ring.
    g, lifted = (frobenius(z, degree(prime) * (multiplicity - 1), modulus) for z in (g, root or 0))
    x = remainder(lifted ^ prime, modulus)
    return Place(modulus, x, root is None, powers(g, step, modulus))


def residues(product: Product, places: Sequence[Place]) -> list[Product]:
    """One product in the ring of each place, which together equal the given one.

    The residues of a·b must determine all that `product.outs` reads of it.
    """
    step = len(places[0].g)
    starts = [0, *accumulate(degree(place.modulus) for place in places)]
    joint = [0] * len(product.outs)
    for place, start in zip(places, starts, strict=False):
        unit = multiply(*place.units, place.modulus)
        for index, image in enumerate(place.images(len(joint) // step, unit)):
            joint[index] |= image << start
    read = gf2.LinearMap(zip(joint, product.outs, strict=True))
    return [
        _residue(product, place, [read(1 << bit) for bit in range(start, end)])
        for place, start, end in zip(places, starts, starts[1:], strict=False)
    ]


def over_subfield(product: Product, generator: int, step: int) -> Product:
    """A product in a field, with its terms in the basis g^t·x^i that `Place.images` runs through.

    Here g generates the subfield of degree `step`. Only `residues` can take the result.
    """
    size, terms = degree(product.modulus), degree(product.modulus) // step
    whole = Place(product.modulus, g=powers(generator, step, product.modulus))
    coordinates = gf2.LinearMap.coordinates(whole.images(terms, 1))
    change = [coordinates(1 << bit) for bit in range(size)]
    outs = [gf2.combine(image, product.outs) for image in whole.images(2 * terms - 1, 1)]
    return Product(_mapped(product.a, change, size), _mapped(product.b, change, size), outs)


def _residue(product: Product, place: Place, outs: list[int]) -> Product:
    size, step = degree(place.modulus), len(place.g)
    a, b = (
        _mapped(factor, place.images(len(factor) // step, unit), size)
        for factor, unit in zip((product.a, product.b), place.units, strict=True)
    )
    folded = [gf2.combine(z, outs) for z in powers(X, 2 * size - 1, place.modulus)]
    return Product(a, b, folded, place.modulus)


def _mapped(terms: Sequence[int], images: Sequence[int], size: int) -> list[int]:
    """The coordinates of Σ terms[i]·images[i]."""
    coordinates = [0] * size
    for term, image in zip(terms, images, strict=True):
        for bit in gf2.ones(image):
            coordinates[bit] ^= term
    return coordinates
