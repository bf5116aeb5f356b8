"""Loading and checking identity files."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from phage.errors import InputError, PluginError, Problem, suggest
from phage.identities.boolean.identity import BooleanIdentity, NumberIdentity, ProgramIdentity
from phage.identities.files.catalogue import Catalogue, Origin, Text
from phage.identities.identity import Identity
from phage.identities.idleness import why_idle, why_untried
from phage.identities.judgement import Judgement, UnprovedError, exit_status
from phage.identities.roles import ROLES, Filler
from phage.identities.tags import tag_problems
from phage.registry import load_plugins

if TYPE_CHECKING:
    from phage.tactics.moves import Tactic, Tally
    from phage.tactics.pattern import Patterns


Paths = Iterable[str | os.PathLike[str]]
AnyIdentity = Identity | ProgramIdentity
Source = str | os.PathLike[str] | AnyIdentity
"""A file or folder of identities, the text of such a file, or one that is proved already."""
_Kind = TypeVar("_Kind")
_YAML = re.compile(r"\n|\b(wires|numbers)\s*:")
_PROGRAMS = {"bits": BooleanIdentity, "numbers": NumberIdentity}


class Library(Mapping[str, Identity]):
    """The proved identities between gadgets, by name. The other kinds are attributes."""

    def __init__(
        self,
        identities: Iterable[AnyIdentity],
        user_names: Iterable[str] = (),
        folders: Iterable[Path] = (),
        left_out: Iterable[str] = (),
    ) -> None:
        """The other kinds in `folders` are read only when one is asked for."""
        self._given, self._folders = list(identities), tuple(folders)
        self._left_out = frozenset(left_out)
        self._identities = _of_kind(Identity, {each.name: each for each in self._given})
        self.own = tuple(user_names)
        """The names of those, of any kind, that came from the user's own files."""
        self.user_names = tuple(name for name in self.own if name in self._identities)
        """Of the user's own between gadgets."""
        self.fillers: dict[str, Filler] = {}
        """For each role that is filled, the cheapest way. The user's win a tie."""
        offers = (offer for identity in self.values() for offer in identity.fillers.items())
        for role, filler in sorted(offers, key=lambda offer: self._rank(offer[1])):
            self.fillers.setdefault(role, filler)
        self._tactics: dict[str, Sequence[Tactic]] = {}

    @cached_property
    def _installed_programs(self) -> list[ProgramIdentity]:
        entries = (catalogue := Catalogue(self._folders)).entries()
        if catalogue.problems:
            raise InputError(*catalogue.problems)
        programs = (kind(e) for e in entries if (kind := _PROGRAMS.get(e.outline.kind)))
        return [program for program in programs if program.name not in self._left_out]

    @cached_property
    def everything(self) -> dict[str, AnyIdentity]:
        """The identities of all kinds."""
        return {identity.name: identity for identity in (*self._installed_programs, *self._given)}

    @cached_property
    def boolean(self) -> dict[str, BooleanIdentity]:
        return _of_kind(BooleanIdentity, self.everything)

    @cached_property
    def numeric(self) -> dict[str, NumberIdentity]:
        return _of_kind(NumberIdentity, self.everything)

    def _rank(self, filler: Filler) -> tuple[tuple[int, int], bool, str]:
        return filler.price, filler.name not in self.user_names, filler.name

    def __getitem__(self, name: str) -> Identity:
        return self._identities[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._identities)

    def __len__(self) -> int:
        return len(self._identities)

    def __repr__(self) -> str:
        return f"<Library of {len(self.everything)} identities>"

    def named(self, name: str) -> Identity:
        """As `library[name]`, but an unknown name is the user's mistake."""
        if name in self:
            return self[name]
        if name in self.everything:
            raise InputError(f"'{name}' has no gadgets, and acts only in the pass 'logic'")
        raise InputError(f"unknown identity '{name}'{suggest(name, self.everything)}")

    @property
    def optional(self) -> frozenset[str]:
        """The user's that only offer moves: they replace no other identity, and have no role."""
        fillers = {filler.name for filler in self.fillers.values()}
        hidden = self._installed_programs if self.own else []
        counts = Counter(identity.name for identity in (*self._given, *hidden))
        return frozenset(name for name in self.own if counts[name] == 1) - fillers

    def without(self, names: Collection[str]) -> Library:
        kept = (identity for identity in self._given if identity.name not in names)
        own = (name for name in self.own if name not in names)
        return Library(kept, own, self._folders, self._left_out.union(names))

    def vacancy(self, *roles: str) -> str | None:
        """A sentence on the first of these roles that nothing fills, if there is one."""
        for role in roles:
            if role not in ROLES:
                raise PluginError(f"unknown role '{role}'{suggest(role, ROLES)}")
            if role not in self.fillers:
                return f"no identity fills the role {role}" + "".join(
                    f"; '{name}' replaces the one that did, but {identity.unfilled[role]}"
                    for name, identity in self.items()
                    if role in identity.unfilled
                )
        return None

    def patterns(self, name: str) -> Patterns:
        """The T gadgets of the named identity. Raises `InputError` if it has none."""
        if not (patterns := self.named(name).patterns(name in self.user_names)).acts:
            raise InputError(f"the identity '{name}' makes no tactic: {why_untried(self[name])}")
        return patterns

    def tactics(self, match: str) -> Sequence[Tactic]:
        """The identities compiled to match on "wires" or on "parities"."""
        if match not in self._tactics:
            from phage.tactics import compile_tactics

            self._tactics[match] = compile_tactics(self, match)
        return self._tactics[match]


def _of_kind(kind: type[_Kind], identities: Mapping[str, AnyIdentity]) -> dict[str, _Kind]:
    return {name: each for name, each in identities.items() if isinstance(each, kind)}


def idle_notices(
    library: Library, tallies: Mapping[str, Tally], credited: Container[str] = ()
) -> list[str]:
    """For each of the user's identities that has no part in a result, a sentence that says why."""
    idle = {name: library.everything[name] for name in library.own if name not in credited}
    return [
        f"the identity '{name}' {why_idle(identity, tallies.get(name), library.fillers)}"
        for name, identity in idle.items()
    ]


def load_library(folders: Paths | None = None, user_paths: Iterable[Source] = ()) -> Library:
    """The identities in the folders, by default the installed plugins', and the user's own.

    Each of the user's is a file, a folder, the text of a file, or an `Identity`.
    A user's identity replaces one of the same name. Mistakes raise `InputError`, and an identity
    that is refuted or undecided raises its subclass `UnprovedError`. The installed Boolean ones
    are read and proved when they are first used.
    """
    paths = _folders(folders)
    own = _proved(Catalogue(_origins(user_paths), Catalogue(paths)))
    installed = _proved(Catalogue(paths, gadgets_only=True))
    return Library([*installed, *own], [identity.name for identity in own], paths)


def parse_identity(text: str) -> Any:
    """The one identity in this YAML text, of any kind, proved. It may reuse the library's."""
    first, *others = _proved(Catalogue([Text(text)], Catalogue(_folders(None))))
    if others:
        raise InputError("this text holds several identities; give it to load_library instead")
    return first


def check_files(paths: Iterable[Source], folders: Paths | None = None) -> list[Judgement]:
    """A judgement on each identity in these files and folders, which may reuse those in `folders`.

    Raises one `InputError` with the mistakes of all the files, if there are any.
    """
    return [judgement for judgement, _ in settle(paths, folders)]


def settle(
    paths: Iterable[Source], folders: Paths | None = None
) -> list[tuple[Judgement, AnyIdentity]]:
    results = _settle(Catalogue(_origins(paths), Catalogue(_folders(folders))))
    tags = load_plugins().identity_tags
    proved = (i for j, i in results if j.status == "proved" and isinstance(i, Identity))
    if problems := [problem for identity in proved for problem in tag_problems(identity, tags)]:
        raise InputError(*problems)
    return results


def _origins(sources: Iterable[Source]) -> Iterator[Origin]:
    for source in [sources] if isinstance(sources, str | os.PathLike | AnyIdentity) else sources:
        if isinstance(source, AnyIdentity):
            yield source.entry
        elif isinstance(source, str) and _YAML.search(source) and not os.path.lexists(source):
            yield Text(source)
        elif isinstance(source, str | os.PathLike):
            yield Path(source)
        else:
            kind = type(source).__name__
            raise InputError(f"an identity is a path, YAML text or an Identity, and not a {kind}")


def _folders(folders: Paths | None) -> list[Path]:
    return [*map(Path, load_plugins().identity_folders if folders is None else folders)]


def _settle(catalogue: Catalogue) -> list[tuple[Judgement, AnyIdentity]]:
    results, problems = list[tuple[Judgement, AnyIdentity]](), list[Problem]()
    for entry in catalogue.entries():
        try:
            if kind := _PROGRAMS.get(entry.outline.kind):
                results.append(((made := kind(entry)).judgement, made))
                continue
            judgement, instances = entry.settle()
            results.append((judgement, identity := Identity(entry, instances)))
            if judgement.status == "proved":
                _take_roles(identity, catalogue)
        except InputError as error:
            problems.extend(error.problems)
    if problems := list(dict.fromkeys(catalogue.problems + problems)):
        raise InputError(*sorted(problems, key=lambda p: (p.source, p.line, p.column)))
    return results


def _take_roles(identity: Identity, catalogue: Catalogue) -> None:
    """One that claims none takes over those of the identity that it replaces, as far as it can."""
    claimed = identity.entry.outline.roles
    for role in claimed or catalogue.roles_below(identity.name):
        identity.take_role(role)
    if claimed and identity.unfilled:
        place, lead = identity.entry.definition.place, f"'{identity.name}' does not fill the role"
        raise InputError(
            *(
                replace(place(f"role {role}"), message=f"{lead} {role}: {reason}")
                for role, reason in identity.unfilled.items()
            )
        )


def _proved(catalogue: Catalogue) -> list[AnyIdentity]:
    results = _settle(catalogue)
    if unproved := [judgement for judgement, _ in results if judgement.status != "proved"]:
        problems = (judgement.problem() for judgement in unproved)
        raise UnprovedError(*problems, exit_status=exit_status(unproved))
    return [identity for _, identity in results]
