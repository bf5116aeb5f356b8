"""Fitting a policy to the logs of studies."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from phage.errors import InputError, MissingExtraError
from phage.experiments.results.records import Results
from phage.search.policy import Model, Policy

_FEWEST = 30
"""Examples, for a tactic or a row to get a model of its own."""
_RIDGE = 1e-3
"""Against the mean weight, with the features standardised."""
_DIGITS = 3


class _Example(NamedTuple):
    features: Mapping[str, float]
    outcome: float
    weight: float


def trained(studies: Sequence[Results]) -> tuple[Policy, dict[str, int]]:
    """From the runs on all but the test circuits. With it, how many examples each kind had."""
    if not find_spec("sklearn"):
        raise MissingExtraError.of("train", "training a policy")
    examples: dict[str, dict[str, list[_Example]]] = defaultdict(lambda: defaultdict(list))
    runs = [run for results in studies for run in _runs(results)]
    for _, result in runs:
        for kind, name, example in _examples(result):
            examples[kind][name].append(example)
    models = {kind: found for kind in sorted(examples) if (found := _models(kind, examples[kind]))}
    if not models:
        raise InputError(
            f"these runs have fewer than {_FEWEST} decisions to learn from; give the study "
            "`decisions: true`, and training circuits on which its methods search"
        )
    counts = {kind: sum(map(len, examples[kind].values())) for kind in models}
    return Policy(models, tuple(dict.fromkeys(circuit for circuit, _ in runs))), counts


def _runs(results: Results) -> Iterator[tuple[str, dict[str, Any]]]:
    """Those that are the same but for their labels count once."""
    held_out = set(results.design.groups.get("test", ()))
    rows = {row.record.key: row for row in results.rows if row.record and row.record.result}
    for row in rows.values():
        if row.record and row.circuit not in held_out:
            yield row.circuit, row.record.result


def _examples(result: Mapping[str, Any]) -> Iterator[tuple[str, str, _Example]]:
    """A turn weighs by its work for each AND or gadget, so no large circuit drowns the rest."""
    for turn in result.get("decisions", ()):
        work = max(1, turn["work"]) / 1e6
        example = _Example(
            turn["situation"], max(0, turn["gain"]) / work, work / max(1, turn["size"])
        )
        yield turn["view"], turn["tactic"], example
    for row in result.get("routes", ()):
        if row["ran"] and row.get("situation"):
            yield "routes", row["name"], _Example(row["situation"], row["kept"], 1)


def _models(kind: str, examples: Mapping[str, list[_Example]]) -> dict[str, Model]:
    if kind != "routes":
        examples = {Policy.ANY: [each for own in examples.values() for each in own], **examples}
    enough = sorted(name for name, own in examples.items() if len(own) >= _FEWEST)
    return {name: _fitted(examples[name], is_chance=kind == "routes") for name in enough}


def _fitted(examples: Sequence[_Example], is_chance: bool) -> Model:
    """A logistic regression of a chance, or a Poisson regression of a rate."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.linear_model import LogisticRegression, PoissonRegressor

    names = sorted({name for each in examples for name in each.features})
    table = np.array([[each.features.get(name, 0) for name in names] for each in examples])
    outcomes, weights = np.array([each[1:] for each in examples], float).T
    varies = np.ptp(table, axis=0) > 0
    if not np.ptp(outcomes) or not varies.any():
        seen, total = outcomes @ weights + weights.mean() / 2, weights.sum() + weights.mean()
        return Model(round(float(np.log(seen / (total - is_chance * seen))), _DIGITS), {})
    table = table[:, varies]
    centre, scale = table.mean(axis=0), table.std(axis=0)
    if is_chance:
        fit = LogisticRegression(max_iter=1000)
    else:
        ridge = _RIDGE * np.average(outcomes, weights=weights)
        fit = PoissonRegressor(alpha=ridge, solver="newton-cholesky", tol=1e-8, max_iter=200)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # a policy need not be the very best
        fit.fit((table - centre) / scale, outcomes, sample_weight=weights)
    slopes = (np.ravel(fit.coef_) / scale).round(_DIGITS)
    terms = np.column_stack([slopes, table.min(axis=0), table.max(axis=0)]).round(_DIGITS).tolist()
    bias = round(float(np.ravel(fit.intercept_)[0] - slopes @ centre), _DIGITS)
    return Model(bias, dict(zip(np.array(names)[varies].tolist(), map(tuple, terms), strict=True)))
