"""Finding identity files, and resolving the names by which they reuse one another."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import astuple, replace
from functools import cached_property
from pathlib import Path
from textwrap import dedent

from phage.errors import InputError, Problem, suggest
from phage.identities import limits
from phage.identities.files import cache
from phage.identities.files.entry import Entry, Outline
from phage.support.text import read_text


class Text(str):
    """The content of an identity file that was never written."""

    __slots__ = ()


Origin = Path | Text | Entry
_MAY_HAVE_GADGETS = re.compile(r"\b(gadget|cphase|cz|cs|ccz|(?<!= )use\s+[\w.-]+)\s*\(")


class Catalogue:
    """The identities under some paths. A name that is not here is looked up in the one `below`.

    So a user's identity hides one of the library without changing what the library reuses.
    """

    def __init__(
        self, origins: Iterable[Origin], below: Catalogue | None = None, gadgets_only: bool = False
    ) -> None:
        self.problems: list[Problem] = []
        self._origins = list(origins)
        self._below, self._gadgets_only = below, gadgets_only
        self._linked: dict[str, Entry | None] = {}
        self._faulty: set[Path] = set()

    def entries(self) -> list[Entry]:
        """Those without mistakes, in the order of their files. The others add to `problems`."""
        return [entry for name in self._unlinked if (entry := self._link(name, ()))]

    def roles_below(self, name: str) -> list[str]:
        """Those of the identity that one of this name hides."""
        hidden = self._below and self._below._unlinked.get(name)
        return hidden.outline.roles if hidden else []

    @cached_property
    def _unlinked(self) -> dict[str, Entry]:
        found: dict[str, Entry] = {}
        for entry in self._all_entries():
            name = entry.outline.name
            if (first := found.setdefault(name, entry)) is not entry:
                message = f"the name '{name}' is taken by {first.path}:{first.outline.line}"
                self.problems.append(Problem(message, str(entry.path), entry.outline.line))
        return found

    def _all_entries(self) -> Iterator[Entry]:
        paths = (origin for origin in self._origins if isinstance(origin, Path))
        files = {os.path.realpath(file): file for path in paths for file in self._files(path)}
        for file in files.values():
            yield from self._read(file)
        texts = dict.fromkeys(origin for origin in self._origins if isinstance(origin, Text))
        for number, text in enumerate(texts, 1):
            yield from self._entries(
                Path("text" if number == 1 else f"text-{number}"), dedent(text)
            )
        for entry in {o.digest: o for o in self._origins if isinstance(o, Entry)}.values():
            self._linked[entry.outline.name] = entry
            yield entry

    def _files(self, path: Path) -> list[Path]:
        if not os.path.isdir(path):  # noqa: PTH112 (this one never raises)
            return [path]
        files = sorted(
            file for file in path.rglob("*") if _is_identity_file(file.relative_to(path))
        )
        if not files and self._below:
            self.problems.append(Problem("this folder holds no .yaml file", str(path)))
        return files

    def _read(self, path: Path) -> Iterator[Entry]:
        try:
            text = read_text(path)
        except InputError as error:
            self.problems.extend(error.problems)
            return
        if not self._gadgets_only:
            yield from self._entries(path, text)
        elif _MAY_HAVE_GADGETS.search(text):  # the others are not even parsed
            yield from (e for e in self._entries(path, text) if e.outline.kind == "gadgets")

    def _entries(self, path: Path, text: str) -> Iterator[Entry]:
        for position, outline in enumerate(self._outlines(path, text)):
            yield Entry(path, text, position, outline)

    def _outlines(self, path: Path, text: str) -> list[Outline]:
        key = cache.digest_of(path.stem, text)
        if rows := cache.recall(key):
            return [Outline(*row) for row in rows]
        from phage.identities.language.kinds import read_definitions

        definitions, problems = read_definitions(text, str(path))
        outlines = [Outline.of(definition) for definition in definitions]
        if problems:
            self.problems.extend(problems)
            self._faulty.add(path)
        else:
            cache.remember(key, [astuple(outline) for outline in outlines])
        return outlines

    def _link(self, name: str, users: tuple[str, ...]) -> Entry | None:
        if name not in self._linked:
            entry = self._unlinked[name]
            targets = [self._target(entry, use, (*users, name)) for use in entry.outline.uses]
            linked = replace(entry, reused=tuple(dict.fromkeys(filter(None, targets))))
            sound = all(targets) and entry.path not in self._faulty
            self._linked[name] = linked if sound else None
        return self._linked[name]

    def _target(
        self, user: Entry, use: tuple[str, int, int, int, int], users: tuple[str, ...]
    ) -> Entry | None:
        name, operands, values, line, column = use
        try:
            target = self._find(name, users)
            if target and target.outline.kind != user.outline.kind:
                raise InputError(f"'{name}' is between {target.outline.kind}, and this one is not")
            if target and (operands, values) != target.outline.arity():
                raise InputError(f"'{name}' is used as {_usage(target.outline)}")
        except InputError as error:
            text = user.text.split("\n")[line - 1]
            self.problems.append(Problem(str(error), str(user.path), line, column, text))
            return None
        return target

    def _find(self, name: str, users: tuple[str, ...]) -> Entry | None:
        """None if that identity has mistakes of its own."""
        too_deep = InputError(f"reuse is nested more than {limits.NESTING} deep")
        if len(users) >= limits.NESTING:
            raise too_deep
        if name in self._unlinked and name not in users:
            target = self._link(name, users)
        elif self._below and name in self._below._unlinked and name not in users[:-1]:
            if not (target := self._below._link(name, ())):
                self.problems.extend(self._below.problems)
        elif name in users:
            raise InputError(f"an identity cannot reuse itself: {' -> '.join((*users, name))}")
        else:
            known = [*self._unlinked, *(self._below._unlinked if self._below else ())]
            raise InputError(f"unknown identity '{name}'{suggest(name, known)}")
        if target and target.depth >= limits.NESTING:
            raise too_deep
        return target


def _usage(outline: Outline) -> str:
    groups = (", ".join(names) for names in (outline.operands, outline.values) if names)
    return f"{outline.name}({'; '.join(groups)})"


def _is_identity_file(relative: Path) -> bool:
    hidden = any(part.startswith(".") for part in relative.parts)
    return relative.suffix.lower() in (".yaml", ".yml") and not hidden
