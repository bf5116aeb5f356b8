"""Loading and checking identity files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from phage.errors import InputError, Problem
from phage.identities.files.catalogue import Catalogue, Paths
from phage.identities.identity import Identity
from phage.identities.judgement import Judgement, UnprovedError, exit_status

if TYPE_CHECKING:
    from phage.tactics.moves import Tactic


class Library(Mapping[str, Identity]):
    """Proved identities by name."""

    def __init__(self, identities: Iterable[Identity], user_names: Iterable[str] = ()) -> None:
        self._identities = {identity.name: identity for identity in identities}
        self.user_names = tuple(user_names)
        """Of those that came from the user's own files."""
        self._tactics: dict[str, Sequence[Tactic]] = {}

    def __getitem__(self, name: str) -> Identity:
        return self._identities[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._identities)

    def __len__(self) -> int:
        return len(self._identities)

    def __repr__(self) -> str:
        return f"<Library of {len(self)} identities>"

    def tactics(self, match: str) -> Sequence[Tactic]:
        """The identities compiled to match on "wires" or on "parities"."""
        if match not in self._tactics:
            from phage.tactics import compile_tactics

            self._tactics[match] = compile_tactics(self, match)
        return self._tactics[match]


def load_library(folders: Paths | None = None, user_paths: Paths = ()) -> Library:
    """The identities in the folders, by default the installed plugins', and in the user's files.

    A user's identity replaces one of the same name. Mistakes raise `InputError`, and an identity
    that is refuted or undecided raises its subclass `UnprovedError`.
    """
    installed = _installed(folders)
    own = _proved(Catalogue(user_paths, installed))
    return Library([*_proved(installed), *own], [identity.name for identity in own])


def check_files(paths: Paths, folders: Paths | None = None) -> list[Judgement]:
    """A verdict on each identity in these files and folders, which may reuse those in `folders`.

    Raises one `InputError` with the mistakes of all the files, if there are any.
    """
    return [verdict for verdict, _ in settle(paths, folders)]


def settle(paths: Paths, folders: Paths | None = None) -> list[tuple[Judgement, Identity]]:
    return _settle(Catalogue(paths, _installed(folders)))


def _installed(folders: Paths | None) -> Catalogue:
    if folders is None:
        from phage.registry import load_plugins

        folders = load_plugins().identity_folders
    return Catalogue(folders)


def _settle(catalogue: Catalogue) -> list[tuple[Judgement, Identity]]:
    results, problems = [], list[Problem]()
    for entry in catalogue.entries():
        try:
            verdict, instances = entry.settle()
            results.append((verdict, Identity(entry, instances)))
        except InputError as error:
            problems.extend(error.problems)
    if problems := list(dict.fromkeys(catalogue.problems + problems)):
        raise InputError(*sorted(problems, key=lambda p: (p.source, p.line, p.column)))
    return results


def _proved(catalogue: Catalogue) -> list[Identity]:
    results = _settle(catalogue)
    if unproved := [verdict for verdict, _ in results if verdict.status != "proved"]:
        problems = (verdict.problem() for verdict in unproved)
        raise UnprovedError(*problems, exit_status=exit_status(unproved))
    return [identity for _, identity in results]
