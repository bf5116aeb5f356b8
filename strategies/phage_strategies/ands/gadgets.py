"""What the passes take from the identities that fill the roles of ANDs, and owe to them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from phage.plugin import Context, Library

_AND_ROLES = ("compute-and", "held-cs", "held-ccz", "erase-and")
TOFFOLI = 7
"""The T gates that the ledger counts for one."""
_PRODUCTS = {"compute-and": 1, "compute-two-ands": 2}


def are_filled(context: Context, roles: Sequence[str], otherwise: str) -> bool:
    """If they are not, the user is told so, and what follows from it."""
    if vacancy := context.identities.vacancy(*roles):
        context.notice(f"{otherwise}, as {vacancy}")
    return not vacancy


def has_ands(context: Context) -> bool:
    return are_filled(context, _AND_ROLES, "no ANDs are made")


def and_price(identities: Library) -> int:
    """In T gates."""
    filler = identities.fillers.get("compute-and")
    return filler.t_count if filler else TOFFOLI


def cccz_saving(context: Context) -> int:
    """The T gates that `quartic_sign` saves against two ANDs. At 0 it is not to be used."""
    identities = context.identities
    if not are_filled(context, ("compute-two-ands", "held-cccz"), "each CCCZ takes two ANDs"):
        return 0
    return max(0, 2 * and_price(identities) - identities.fillers["compute-two-ands"].t_count)


def free_phase(context: Context) -> list[tuple[int, int]]:
    """Gadgets on a, b and t, or none, that do nothing while t = ab: a CS on t, less one on a, b."""
    if not are_filled(context, ("held-cs", "open-cs"), "T gates are not moved onto ANDs"):
        return []
    held, opened = (context.identities.fillers[role] for role in ("held-cs", "open-cs"))
    czs = [g for i, j in held.czs for g in ((1 << i, 2), (1 << j, 2), (1 << i | 1 << j, 6))]
    return [*held.gadgets, *czs, *((mask, -eighths % 8) for mask, eighths in opened.gadgets)]


def credit(context: Context, uses: Mapping[str, int], gains: bool = True) -> None:
    """Credit each role's identity. With `gains`, one that makes ANDs gains against Toffolis."""
    for role, hits in uses.items():
        filler = context.identities.fillers[role]
        gain = TOFFOLI * _PRODUCTS.get(role, 0) * gains - filler.t_count
        context.credit({filler.name: (hits, hits * gain)} if hits else {})
