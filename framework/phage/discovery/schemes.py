"""A whole result as one identity: a multiplication scheme, if the circuit is a product."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import permutations

from phage.circuit import Circuit
from phage.discovery.writing import Heading, Side, identity_text, in_sparse_basis, wire_names
from phage.errors import InputError, blame, counted
from phage.identities import limits, parse_identity
from phage.identities.instance import Ccz
from phage.identities.tags import tag_problems
from phage.polynomial import CubicForm, PhasePolynomial, bits
from phage.registry import load_plugins
from phage.search.search import Search
from phage.search.setting import Setting
from phage.search.strategy import Strategy
from phage.support.gf2 import Span, rank
from phage.translate import MOVEH, block_of


def whole_result(
    circuit: Circuit,
    name: str,
    strategy: Strategy,
    setting: Setting,
    seed: int = 0,
    time_limit: float | None = None,
) -> str:
    """The text of an identity from the circuit's one block to what the strategy makes of it."""
    block, as_cczs = block_of(circuit, MOVEH), setting.objective == "ccz"
    if (wires := rank(block.polynomial.masks())) > limits.WIRES:
        raise InputError(f"its gadgets are on {wires} wires, and an identity has {limits.WIRES}")
    deadline = None if time_limit is None else time.monotonic() + time_limit
    form = block.form if as_cczs else None
    search = Search(block.polynomial, setting, seed=seed, deadline=deadline, form=form)
    with blame(f"the strategy '{strategy.name}'"):
        strategy.run(search)
    if not sum(credit.gain for credit in search.credit.values()):
        raise InputError("the search gained nothing, so there is no identity to save")
    right = _side(search.form if as_cczs and search.form else search.best)
    source = f"Found by the strategy {strategy.name}, with the seed {seed}."
    texts = _schemes(Heading(name, "", source, ["scheme"]), _side(block.form), right)
    tags = load_plugins().identity_tags
    usable = (text for text in texts if not any(tag_problems(parse_identity(text), tags)))
    return next(usable, None) or _plain(
        Heading(name, "", source), _side(form or block.polynomial), right
    )


def _side(found: PhasePolynomial | CubicForm) -> Side:
    if isinstance(found, PhasePolynomial):
        return Side(found.masks())
    factors = iter(bits.to_ints(found.cczs))
    return Side(bits.to_ints(found.rest), list(zip(factors, factors, factors, strict=True)))


def _cost(side: Side) -> str:
    parts = [counted(len(side.cczs), "CCZ")] * bool(side.cczs)
    return (
        " and ".join(parts + [counted(len(side.gadgets), "T gadget")] * bool(side.gadgets))
        or "nothing"
    )


def _masks(side: Side) -> list[int]:
    return [*side.gadgets, *(factor for ccz in side.cczs for factor in ccz)]


def _mapped(side: Side, image: dict[int, int]) -> Side:
    cczs = [(image[a], image[b], image[c]) for a, b, c in side.cczs]
    return Side([image[mask] for mask in side.gadgets], cczs)


def _plain(heading: Heading, left: Side, right: Side) -> str:
    shared = set(left.gadgets) & set(right.gadgets)
    left, right = (Side([m for m in s.gadgets if m not in shared], s.cczs) for s in (left, right))
    masks = list(dict.fromkeys([*_masks(left), *_masks(right)]))
    image = dict(zip(masks, in_sparse_basis(masks), strict=True))
    heading = heading._replace(doc=f"{_cost(left)} can be replaced by {_cost(right)}.")
    wires = wire_names(max(image.values()).bit_length())
    return identity_text(heading, wires, _mapped(left, image), _mapped(right, image))


def _schemes(heading: Heading, left: Side, right: Side) -> Iterator[str]:
    """With the wires a_i, b_j and c_k, for each way to read the CCZs as a schoolbook product."""
    for cczs in () if left.gadgets else _readings(left.cczs):
        a, b = (list(dict.fromkeys(ccz[place] for ccz in cczs)) for place in (0, 1))
        span = Span([*a, *b, *(ccz[2] for ccz in cczs)])
        reduced = {mask: span.reduce(mask) for mask in (*_masks(left), *_masks(right))}
        if span.basis[: len(a) + len(b)] == a + b and not any(rest for rest, _ in reduced.values()):
            image = {mask: selects for mask, (_, selects) in reduced.items()}
            sizes = {"a": len(a), "b": len(b), "c": len(span) - len(a) - len(b)}
            wires = [f"{letter}{index}" for letter, size in sizes.items() for index in range(size)]
            doc = f"A product of {len(a)} by {len(b)} terms takes {_cost(right)}."
            sides = _mapped(Side((), cczs), image), _mapped(right, image)
            yield identity_text(heading._replace(doc=doc), wires, *sides)


def _readings(cczs: Sequence[Ccz]) -> Iterator[list[Ccz]]:
    """The CCZs as (a_i, b_j, c_(i+j)), row by row. From a corner, the diagonals grow in length."""
    for x, y, z in permutations(range(3)):
        cells = {(ccz[x], ccz[y]): ccz[z] for ccz in cczs}
        lengths = Counter(cells.values())
        corners = [cell for cell, out in cells.items() if lengths[out] == 1]
        for top, first in corners if len(corners) <= 2 and len(cells) == len(cczs) else ():
            a = sorted((a for a, b in cells if b == first), key=lambda a: lengths[cells[a, first]])
            b = sorted((b for a, b in cells if a == top), key=lambda b: lengths[cells[top, b]])
            ordered = [(p, q, cells[p, q]) for p in a for q in b if (p, q) in cells]
            if len(ordered) == len(cczs):
                yield ordered
