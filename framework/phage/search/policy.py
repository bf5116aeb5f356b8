"""A policy: linear models that were fitted to a study's log, as a file of data."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from phage.errors import InputError, Problem
from phage.support.text import read_text

FORMAT, VERSION = "phage-policy", 1
KINDS = ("logic", "parities", "routes")


@dataclass(frozen=True)
class Model:
    bias: float
    terms: Mapping[str, tuple[float, float, float]]
    """For each feature its weight, and the least and the most that it was in training."""

    def score(self, features: Mapping[str, float]) -> float:
        """A feature is held within the range that was seen, and one that is missing counts as 0."""
        return self.bias + sum(
            weight * min(max(features.get(name, 0), least), most)
            for name, (weight, least, most) in self.terms.items()
        )


@dataclass(frozen=True)
class Policy:
    """On a view, a tactic's score is the log of its gain for a million units of work.

    Under "routes", a row's score is the log of the odds that it is on the way to the result.
    """

    ANY: ClassVar[str] = "*"
    """The name of the model for the tactics that have none of their own."""
    models: Mapping[str, Mapping[str, Model]]
    """By the kind, and then by the name of the tactic or row."""
    trained_on: tuple[str, ...] = ()
    """The names of the circuits."""

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Policy:
        def refusal(cause: str, *place: Any) -> InputError:
            return InputError(Problem(cause, str(path), *place))

        try:
            data = json.loads(text := read_text(path))
        except json.JSONDecodeError as error:
            line = text.split("\n")[error.lineno - 1][:200]
            raise refusal(f"not JSON: {error.msg}", error.lineno, error.colno, line) from None
        except (RecursionError, ValueError):
            raise refusal("this JSON is too deep, or has too long a number") from None
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise refusal("this is no policy; `phage experiment train` writes one")
        if (version := data.get("version")) != VERSION:
            raise refusal(f"this policy is of version {version!r}, and this phage reads {VERSION}")
        if unknown := sorted(data.keys() - {"format", "version", "trained_on", *KINDS}):
            raise refusal(f"unknown key '{unknown[0]}'")
        try:
            models = {kind: _models(kind, data[kind]) for kind in KINDS if kind in data}
        except ValueError as error:
            raise refusal(str(error)) from None
        names = data.get("trained_on")
        return cls(models, tuple(map(str, names)) if isinstance(names, list) else ())

    def text(self) -> str:
        """With a line for each model."""
        parts = [f'"format": "{FORMAT}"', f'"version": {VERSION}']
        parts.append(f'"trained_on": {json.dumps(self.trained_on)}')
        for kind, models in self.models.items():
            lines = (f"  {json.dumps(name)}: {json.dumps(vars(m))}" for name, m in models.items())
            parts.append(f'"{kind}": {{\n' + ",\n".join(lines) + "\n}")
        return "{\n" + ",\n".join(parts) + "\n}\n"


def _models(kind: str, data: object) -> dict[str, Model]:
    if not isinstance(data, dict):
        raise ValueError(f"'{kind}' must map names to models")
    if kind != "routes" and Policy.ANY not in data:
        raise ValueError(f"'{kind}' needs the model '{Policy.ANY}'")
    return {name: _model(f"the model '{name}' of '{kind}'", each) for name, each in data.items()}


def _model(place: str, data: object) -> Model:
    if not isinstance(data, dict) or data.keys() != {"bias", "terms"}:
        raise ValueError(f"{place} must have just `bias` and `terms`")
    if not _is_number(data["bias"]) or not isinstance(data["terms"], dict):
        raise ValueError(f"{place} needs a number as its bias, and a mapping as its terms")
    for name, term in data["terms"].items():
        is_triple = isinstance(term, list) and len(term) == 3 and all(map(_is_number, term))
        if not is_triple or term[1] > term[2]:
            raise ValueError(f"in {place}, '{name}' must be [weight, least, most]")
    return Model(data["bias"], {name: tuple(term) for name, term in data["terms"].items()})


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e100 and math.isfinite(value)
