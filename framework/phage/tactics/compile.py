"""From a library of proved identities to tactics."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import Protocol

from phage.errors import InputError, suggest
from phage.tactics.moves import Tactic
from phage.tactics.parities import ParityTactic
from phage.tactics.pattern import Patterns
from phage.tactics.wires import WireTactic

_MATCHES: dict[str, Callable[[Patterns], Tactic]] = {"wires": WireTactic, "parities": ParityTactic}
_SET_ASIDE = frozenset(["scheme", "rule"])
"""The tags of identities that other strategies and passes know how to use."""


class HasPatterns(Protocol):
    """What matching needs of an identity."""

    @property
    def tags(self) -> Collection[str]: ...

    def patterns(self, is_users: bool, /) -> Patterns: ...


class PatternLibrary(Protocol):
    """What matching needs of a library."""

    @property
    def user_names(self) -> Collection[str]: ...

    def items(self) -> Iterable[tuple[str, HasPatterns]]: ...


def compile_tactics(library: PatternLibrary, match: str = "parities") -> list[Tactic]:
    """One tactic for each identity that can act on T gadgets, named as the identity."""
    return [tactic_of(patterns, match) for patterns in acting_identities(library)]


def tactic_of(patterns: Patterns, match: str) -> Tactic:
    if match not in _MATCHES:
        raise InputError(f"unknown way to match '{match}'{suggest(match, _MATCHES)}")
    return _MATCHES[match](patterns)


def acting_identities(library: PatternLibrary, tag: str | None = None) -> list[Patterns]:
    """The identities that can act on T gadgets: the user's, and those with the tag.

    Without a tag, all of the library's count, apart from schemes and the rules of passes. The
    user's come first and then the paper's, the narrowest first in each group.
    """
    ranked = []
    for name, identity in library.items():
        users, tags = name in library.user_names, identity.tags
        if users or (tag in tags if tag else _SET_ASIDE.isdisjoint(tags)):
            patterns = identity.patterns(users)
            if patterns.instances or (users and patterns.acts):
                wires = patterns.instances[0].wires if patterns.instances else 0
                ranked.append(((not users, "paper" not in tags, wires), patterns))
    return [patterns for _, patterns in sorted(ranked, key=lambda pair: pair[0])]
