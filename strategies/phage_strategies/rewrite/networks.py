"""A phase on a polynomial, as a network that first computes the polynomial by ANDs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache, partial, reduce

from phage.plugin import Angle, Term, logic
from phage_strategies.ands.joining import joined
from phage_strategies.rewrite.polynomials import Polynomial, cofactor, degree, times, variables


def phase_network(term: Term, places: Sequence[frozenset[int]], angle: Angle) -> logic.Network:
    """Each wire of the rule has a place, which is a sum of the circuit's wires."""
    builder = logic.Builder(sorted(frozenset().union(*places) - {logic.ONE}))
    atoms, product = builder.inputs | {logic.ONE: 0}, partial(builder.toggle, logic.FALSE)
    values = [logic.TRUE, *(frozenset(atoms[wire] for wire in place) for place in places)]

    def form(f: Polynomial) -> logic.Form:
        if degree(f) <= 1:
            return logic.total(values[monomial.bit_length()] for monomial in f)
        a, b = _factors(f)
        return product(form(a), form(b)) ^ form(f ^ times(a, b))

    builder.phase(reduce(product, map(form, term.operands or [term.polynomial])), angle)
    network = builder.build({wire: frozenset({atom}) for wire, atom in builder.inputs.items()})
    return (angle.eighths == 4 and joined(network, reach=0)) or network  # a Z on a product is a CZ


@lru_cache(maxsize=1 << 12)
def _factors(f: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Two whose product takes a variable out of the nonlinear part of f.

    For a quadratic it takes two, as in Dickson's normal form, which has the fewest products.
    """
    highest = [monomial for monomial in sorted(f) if monomial.bit_count() == degree(f)]
    if degree(f) == 2:
        x, y = variables(highest[:1])
        return cofactor(f, x) - {0}, cofactor(f, y) - {0}
    ((x, _),) = Counter(v for monomial in highest for v in variables([monomial])).most_common(1)
    return frozenset(v for v in variables(f) if cofactor(f, v) == cofactor(f, x)), cofactor(f, x)
