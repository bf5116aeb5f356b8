"""From a library of proved identities to tactics."""

from __future__ import annotations

from typing import TYPE_CHECKING

from phage.errors import InputError, suggest
from phage.search.moves import Tactic
from phage.tactics.parities import ParityTactic
from phage.tactics.pattern import WIDEST, Pattern, Patterns
from phage.tactics.wires import WireTactic

if TYPE_CHECKING:
    from phage.identities import Library

_MATCHES = {"wires": WireTactic, "parities": ParityTactic}


def compile_tactics(library: Library, match: str = "parities") -> list[Tactic]:
    """One tactic for each identity that can act on T gadgets, named as the identity."""
    if match not in _MATCHES:
        raise InputError(f"unknown way to match '{match}'{suggest(match, _MATCHES)}")
    return [_MATCHES[match](patterns) for patterns in acting_identities(library)]


def acting_identities(library: Library, tag: str | None = None) -> list[Patterns]:
    """The identities that can act on T gadgets: the user's, then those with the tag.

    Without a tag, all of the library's count, apart from the multiplication schemes.
    """

    def wanted(name: str) -> bool:
        return tag in library[name].tags if tag else "scheme" not in library[name].tags

    users = [name for name in library if name in library.user_names]
    names = users + [name for name in library if name not in users and wanted(name)]
    return [found for name in names if (found := _patterns(library, name)).instances]


def _patterns(library: Library, name: str) -> Patterns:
    acting = [instance for instance in library[name].instances() if instance.odd]
    if (widest := max((len(instance.wires) for instance in acting), default=0)) > WIDEST:
        raise InputError(
            f"identity '{name}' has an instance on {widest} wires, and a tactic takes at most "
            f"{WIDEST}; give it smaller `sizes`"
        )
    return Patterns(name, tuple(Pattern(len(i.wires), i.odd or ()) for i in acting))
