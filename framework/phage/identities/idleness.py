"""Why an identity had no part in a run."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from phage.errors import counted
from phage.identities.boolean.identity import ProgramIdentity
from phage.identities.identity import Identity
from phage.identities.roles import Filler

if TYPE_CHECKING:
    from phage.tactics.moves import Tally


def why_idle(
    identity: Identity | ProgramIdentity, tally: Tally | None, chosen: Mapping[str, Filler]
) -> str:
    """The rest of a sentence that begins with its name."""
    if isinstance(identity, ProgramIdentity):
        untried = "was never tried: it acts in the pass 'logic', on circuits with Toffolis"
        return _why_tried_in_vain(tally) if tally and tally.tries else untried
    for role in identity.fillers:
        if (rival := chosen[role].name) != identity.name:
            return f"fills the role {role}, but so does '{rival}', which is no dearer"
    if identity.fillers:
        return f"fills the role {' and '.join(identity.fillers)}, which this result does not need"
    if tally is None or not tally.tries:
        return f"was never tried: {why_untried(identity)}"
    return _why_tried_in_vain(tally)


def _why_tried_in_vain(tally: Tally) -> str:
    if tally.hits:
        return f"had {counted(tally.hits, 'hit')}, but none that gained on the way to this result"
    return "was tried, and found no place where it gains"


def why_untried(identity: Identity) -> str:
    if "scheme" in identity.tags:
        return "a scheme is used by the strategy 'convolution', on a product that it makes cheaper"
    if identity.patterns().acts:
        return (
            "it acts on T gadgets, and this run had too few of them, kept its CCZs whole, or had a "
            "strategy that takes no identities; "
            f"'auto', 'nests' and 'greedy({identity.name})' take it"
        )
    if feature := identity.beyond_t_gadgets():
        return (
            f"it has {feature}, and so acts only in the pass 'rewrite', which runs by default or "
            "when --passes names it"
        )
    return identity.reach_in_searches().partition(": ")[2]
