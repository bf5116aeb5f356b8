"""What strategies, passes and objectives have in common: a name, and fields that are options."""

from __future__ import annotations

from abc import ABC
from collections.abc import Sequence
from dataclasses import field
from typing import Any, ClassVar, TypeVar

Value = TypeVar("Value")


class Component(ABC):  # each kind has its own abstract method
    """Subclasses are frozen dataclasses. The docstring's first line is the help.

    An option may be an `int`, `float`, `bool` or `str`, a `Literal`, an enum, another component,
    a tuple of one of these, or one of these or None.
    """

    name: ClassVar[str]
    noun: ClassVar[str]
    """What kind it is: "strategy", "pass" or "objective"."""
    plural: ClassVar[str]
    """That in the plural, which names its hook and its table in the registry."""


Kind = TypeVar("Kind", bound=Component)


def option(
    default: Value,
    doc: str,
    *,
    minimum: float | None = None,
    choices: Sequence[Any] = (),
    is_file: bool = False,
) -> Value:
    """A field of a strategy, pass or objective, with its help and the values that it allows.

    With `is_file` it is a path, which a study or a route table gives from its own folder.
    """
    metadata = {"doc": doc, "minimum": minimum, "choices": tuple(choices), "is_file": is_file}
    return field(default=default, metadata=metadata)
