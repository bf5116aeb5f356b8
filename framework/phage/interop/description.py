"""Exact descriptions of other libraries' objects, by which unread operations are told apart.

The libraries' own `==` leaves things out: Qiskit's ignores a branch's condition, and rounds
matrices. A description takes in all that pickling would, so an attribute that we have never heard
of counts too. What cannot be taken apart is equal only to itself.
"""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from typing import Any

import numpy as np

_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, Fraction, type)


class Describer:
    """Equal descriptions mean equal objects. Equal objects may, rarely, be described apart."""

    def __init__(self) -> None:
        self._path: list[int] = []

    def describe(self, value: Any) -> Hashable:
        if type(value) in _PLAIN or isinstance(value, type):
            return value  # type: ignore[no-any-return]
        if id(value) in self._path:
            return "cycle", self._path.index(id(value))
        self._path.append(id(value))
        try:
            return self._parts(value)
        finally:
            self._path.pop()

    def _parts(self, value: Any) -> Hashable:
        if isinstance(value, np.generic):
            return value  # it is equal to the plain number of the same value
        if isinstance(value, np.ndarray):
            content = self.describe(value.tolist()) if value.dtype.hasobject else value.tobytes()
            return "array", value.dtype.str, value.shape, content
        if type(value) in (list, tuple):
            return "list", *map(self.describe, value)
        if type(value) in (set, frozenset):
            return "set", frozenset(map(self.describe, value))
        if type(value) is dict:
            return "dict", frozenset(map(self.describe, value.items()))
        return self._pickled(value)

    def _pickled(self, value: Any) -> Hashable:
        try:
            recipe = value.__reduce_ex__(4)
        except Exception:  # a function, or an object that holds a resource
            return _Itself(value)
        if isinstance(recipe, str):
            return _Itself(value)
        items = [list(iterator or ()) for iterator in recipe[3:5]]
        return self.describe([type(value), *recipe[:3], *items])


class _Itself:
    def __init__(self, value: object) -> None:
        self._value = value

    def __hash__(self) -> int:
        return id(self._value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Itself) and other._value is self._value
