"""From a library of proved identities to tactics."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from phage.errors import InputError, suggest
from phage.tactics.moves import Tactic
from phage.tactics.parities import ParityTactic
from phage.tactics.pattern import Pattern, Patterns
from phage.tactics.wires import WireTactic

if TYPE_CHECKING:
    from phage.identities import Identity, Library

_MATCHES: dict[str, Callable[[Patterns], Tactic]] = {"wires": WireTactic, "parities": ParityTactic}


def compile_tactics(library: Library, match: str = "parities") -> list[Tactic]:
    """One tactic for each identity that can act on T gadgets, named as the identity."""
    if match not in _MATCHES:
        raise InputError(f"unknown way to match '{match}'{suggest(match, _MATCHES)}")
    return [_MATCHES[match](patterns) for patterns in acting_identities(library)]


def acting_identities(library: Library, tag: str | None = None) -> list[Patterns]:
    """The identities that can act on T gadgets: the user's, and those with the tag.

    Without a tag, all of the library's count, apart from schemes and the passes' rules. The
    user's come first and then the paper's, the narrowest first in each group.
    """

    def rank(patterns: Patterns) -> tuple[bool, bool, int]:
        tags = library[patterns.name].tags
        return not patterns.users, "paper" not in tags, patterns.instances[0].wires

    acting = [
        _patterns(identity, name in library.user_names)
        for name, identity in library.items()
        if name in library.user_names
        or (tag in identity.tags if tag else {"scheme", "rule"}.isdisjoint(identity.tags))
    ]
    return sorted((patterns for patterns in acting if patterns.instances), key=rank)


def _patterns(identity: Identity, users: bool) -> Patterns:
    instances = (Pattern(len(each.wires), each.odd) for each in identity.instances() if each.odd)
    return Patterns(identity.name, tuple(instances), users)
