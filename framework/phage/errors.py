"""The one family of exceptions, and the located problems that they carry."""

from __future__ import annotations

import shlex
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, TypeVar

Value = TypeVar("Value")
_EXCERPT_WIDTH = 120


@dataclass(frozen=True)
class Problem:
    """One mistake in a user's input. Lines and columns count from 1; 0 means unknown."""

    message: str
    source: str = ""
    line: int = 0
    column: int = 0
    text: str = ""
    """The offending line, shown above a caret."""

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.source, self.line, self.column) if part)
        return (f"{place}: " if place else "") + self.message + self._excerpt()

    def _excerpt(self) -> str:
        if not self.text or not self.column:
            return ""
        start = max(0, self.column - _EXCERPT_WIDTH // 2) if len(self.text) > _EXCERPT_WIDTH else 0
        shown = "".join(c if c.isprintable() else " " for c in self.text[start:][:_EXCERPT_WIDTH])
        return f"\n    {shown}\n    {' ' * (self.column - 1 - start)}^"


class PhageError(Exception):
    """The base of everything that phage raises on purpose."""

    exit_status = 2


class InputError(PhageError):
    """A file, an option or an argument is wrong. Holds every problem that was found."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class NoRoomError(InputError):
    """The cap on ancillas is too small for a network."""

    def __init__(self, cap: int, enough: int) -> None:
        super().__init__(
            f"the values of this netlist's gates do not fit in {counted(cap, 'ancilla')}; "
            f"--ancillas {enough} would do"
        )
        self.args = cap, enough


class LostPhaseError(InputError):
    """A format needs a result's global phases to be the input's, and they cannot be made so."""


class MissingExtraError(PhageError, ImportError):
    """An optional dependency is not installed."""

    @classmethod
    def of(cls, extra: str, purpose: str) -> MissingExtraError:
        """Its command names the extra's own packages, so it works however phage was installed."""
        from importlib.metadata import requires

        needs = (line.partition(";") for line in requires("phage") or ())
        packages = [package.strip() for package, _, marker in needs if f'"{extra}"' in marker]
        command = shlex.join([sys.executable, "-m", "pip", "install", *packages])
        return cls(f"{purpose} needs the extra phage[{extra}]. To install it, run: {command}")


class PluginError(PhageError):
    """A plugin crashed, or offered a rewrite that would change the circuit's meaning."""


class InternalError(PhageError):
    """One of phage's own checks failed. Nothing was written."""

    exit_status = 4


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or all if they are few."""
    names = sorted(known)
    if close := get_close_matches(word, names, n=1):
        return f"; did you mean '{close[0]}'?"
    return f"; choose from {', '.join(names)}" if 0 < len(names) <= 20 else ""


def expect(name: str, value: Value, kind: Any, wanted: str) -> Value:
    """An argument from Python, once it is seen to be of the right type."""
    if not isinstance(value, kind):
        found = f"the class {value.__name__}" if isinstance(value, type) else type(value).__name__
        raise InputError(f"{name} must be {wanted}, not {found}")
    return value


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


@contextmanager
def blame(plugin: str) -> Iterator[None]:
    """Turn a crash in a plugin's code into an error that names the plugin and the place."""
    try:
        yield
    except (PhageError, MemoryError):
        raise
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        cause = f"{type(error).__name__}: {error}"
        raise PluginError(f"{plugin} failed at {place.filename}:{place.lineno}: {cause}") from error
