"""Tags that mean something to a plugin, and the mistakes that can be made with them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches

from phage.errors import InputError, Problem
from phage.identities.identity import Identity

_NEAR = 0.79
"""How like a known tag another must be to count as misspelt: about one letter in five."""


@dataclass(frozen=True)
class Tag:
    name: str
    doc: str
    """What it does, as a phrase that follows "which"."""
    check: Callable[[Identity], None] = lambda identity: None
    """Raises `InputError` for an identity that cannot serve as the tag says."""


def tag_problems(identity: Identity, known: Mapping[str, Tag]) -> Iterator[Problem]:
    """Any other label is the author's own, unless it is nearly one of those known."""
    for tag in identity.tags:
        if tag in known:
            try:
                known[tag].check(identity)
            except InputError as error:
                yield replace(
                    identity.entry.definition.place("left", "identity"), message=str(error)
                )
        elif meant := _meant(tag.lower(), known):
            message = f"unknown tag '{tag}'; did you mean '{meant.name}', which {meant.doc}?"
            yield replace(identity.entry.definition.place(f"tag {tag}", "tags"), message=message)


def _meant(word: str, known: Mapping[str, Tag]) -> Tag | None:
    shuffled = [name for name in known if sorted(name) == sorted(word)]
    near = shuffled or get_close_matches(word, known, n=1, cutoff=_NEAR)
    return known[near[0]] if near else None
