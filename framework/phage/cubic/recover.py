"""From T gadgets to CCZs on parities, by way of the signature alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from phage.cubic.basis import Rebased, views
from phage.cubic.monomials import Monomials, components
from phage.kernels import Array
from phage.polynomial import CubicForm, PhasePolynomial, bits
from phage.support.gf2 import ones

_MOST_MONOMIALS = 2 * 10**6
"""A part with more is left as gadgets."""


def recover_form(polynomial: PhasePolynomial) -> CubicForm:
    """A view as CCZs. Parts that are cheaper as they stand stay T gadgets."""
    wires = polynomial.wires
    forms = [_cheapest_reading(part) for part in components(polynomial)]
    return joined(wires, *forms)


def form_of(
    wires: int, cczs: Iterable[tuple[int, int, int]], rest: Array | None = None
) -> CubicForm:
    """A form from CCZs on integer masks, and packed T gadgets."""
    rows = bits.from_ints((factor for ccz in cczs for factor in ccz), wires)
    loose = bits.zero_rows(0, wires) if rest is None else rest
    return CubicForm(wires, rows.reshape(-1, 3, rows.shape[1]), loose)


def joined(wires: int, *forms: CubicForm) -> CubicForm:
    """The product of forms. CCZs that are Clifford go, and so do pairs on the same span."""
    forms = (form_of(wires, []), *forms)
    cczs = np.concatenate([form.cczs for form in forms])
    factors = iter(bits.to_ints(cczs))
    odd: dict[tuple[int, ...], int] = {}
    for index, (a, b, c) in enumerate(zip(factors, factors, factors, strict=True)):
        span = tuple(sorted((a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c)))
        if span[0] and odd.pop(span, None) is None:
            odd[span] = index
    rest = bits.odd_rows(np.concatenate([form.rest for form in forms]))
    return CubicForm(wires, cczs[list(odd.values())], rest)


def _cheapest_reading(part: PhasePolynomial) -> CubicForm:
    loose = form_of(part.wires, [], part.parities)
    readings = (
        [form for view in views(part) if (form := _read(view, part.wires))] if len(part) > 6 else []
    )
    return min([*readings, loose], key=lambda form: form.cost)


def _read(view: Rebased, all_wires: int) -> CubicForm | None:
    monomials, wires = Monomials(view.polynomial), view.polynomial.wires
    first, second, label, controlled_s = monomials.pairs
    if len(first) > _MOST_MONOMIALS // 4 or controlled_s.sum() > len(view.polynomial):
        return None
    units = bits.unit_rows(wires)
    left, right = units[first[controlled_s]], units[second[controlled_s]]
    rest = np.concatenate([units[monomials.loads % 2 == 1], left, right, left ^ right])
    first, second = first[label != 0], second[label != 0]
    cofactors = monomials.cofactors(first, second)
    if bits.weights(cofactors).sum() > 3 * _MOST_MONOMIALS:
        return None
    slices: dict[int, dict[int, int]] = defaultdict(dict)
    for i, j, cofactor in zip(
        first.tolist(), second.tolist(), bits.to_ints(cofactors), strict=True
    ):
        slices[i][j] = slices[j][i] = cofactor
    form = form_of(wires, list(_factor_out(slices)), bits.odd_rows(rest))
    return CubicForm(all_wires, view.restore(form.cczs), view.restore(form.rest))


def _factor_out(slices: dict[int, dict[int, int]]) -> Iterator[tuple[int, int, int]]:
    """Take out one wire after another, each time the one that is in the most monomials."""
    sizes = {wire: sum(map(int.bit_count, rows.values())) for wire, rows in slices.items()}
    while sizes:
        wire = max(sizes, key=sizes.__getitem__)
        del sizes[wire]
        taken = {other: row for other, row in slices.pop(wire).items() if row and other in sizes}
        for other, row in taken.items():
            sizes[other] -= 2 * row.bit_count()
            for third in ones(row):
                slices[other][third] ^= 1 << wire
        yield from ((1 << wire, left, right) for left, right in _fewest_products(taken))


def _fewest_products(rows: dict[int, int]) -> Iterator[tuple[int, int]]:
    """Write a quadratic form, given by its alternating matrix, as rank/2 products of parities."""
    for pivot in rows:
        if left := rows[pivot]:
            right = rows[next(ones(left))]
            for wire in ones(left):
                rows[wire] ^= right
            for wire in ones(right):
                rows[wire] ^= left
            yield left, right
