"""The base of strategies: a frozen dataclass whose fields are its options."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import field
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

if TYPE_CHECKING:
    from phage.search.search import Search

Value = TypeVar("Value")


class Strategy(ABC):
    """Subclass it as a frozen dataclass. The docstring's first line is the strategy's help.

    An option may be an `int`, `float`, `bool` or `str`, a `Strategy`, a tuple of one of these, or
    one of these or None.
    """

    name: ClassVar[str]

    @abstractmethod
    def run(self, search: Search) -> None:
        """Make moves, and return soon after `search.stopped` turns true."""


def option(
    default: Value, doc: str, *, minimum: float | None = None, choices: Sequence[Any] = ()
) -> Value:
    """A strategy's field, with its help text and the values that it allows."""
    metadata = {"doc": doc, "minimum": minimum, "choices": tuple(choices)}
    return field(default=default, metadata=metadata)
