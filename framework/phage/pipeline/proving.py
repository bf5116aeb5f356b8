"""Putting a claim to the verifier, with the hints of a run or of its trace."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from phage.circuit import Circuit
from phage.pipeline.accounts.attempt import Waypoint
from phage.pipeline.routing.route import Route

if TYPE_CHECKING:
    from phage.verification import Verdict
    from phage.verification.hints.chain import Hint

ROUNDED = "with the angles rounded by the tolerance, and not as they were given"

SECONDS = 60.0
"""For two circuits of which nothing more is known."""
DEFAULT_SECONDS, SECONDS_PER_GATE = 30.0, 50e-6
"""Several times what a proof takes, so that only a failing one or a busy machine runs out."""


def budget(route: Route, output: Circuit) -> float:
    """The seconds that the check has by default."""
    circuits = [hint.circuit for hint in route.attempt.path] if route.attempt else [route.core]
    return DEFAULT_SECONDS + SECONDS_PER_GATE * sum(map(len, [*circuits, output]))


def hints_of(route: Route) -> list[Hint]:
    path: Sequence[Waypoint] = route.attempt.path if route.attempt else ()
    if path and path[0].circuit is route.claim.circuit:
        path = path[1:]
    return list(path)


def verdict_on(output: Circuit, route: Route, seconds: float, seed: int) -> Verdict:
    """On the route's claim. Zeros and ε are left out of it unless a pass said that it used them.

    So what the passes report can only make the verifier's question stricter.
    """
    from phage.verification import verify

    claim, attempt = route.claim, route.attempt
    given = claim.reference
    verdict = verify(
        given,
        replace(output, layout=replace(output.layout, initialised=())),
        postselect=claim.postselect and output.wires > claim.wires + route.control_ancillas,
        data_wires=claim.wires,
        time_limit=seconds,
        seed=seed,
        zero=[w for w in claim.zeros if w < claim.wires] if attempt and attempt.uses_zeros else (),
        epsilon=claim.epsilon if attempt and attempt.error else None,
        through=hints_of(route),
        results=range(given.layout.bits) if claim.results is None else claim.results,
        only_results=claim.results is not None,
    )
    return qualified(verdict, claim.is_rounded)


def qualified(verdict: Verdict, is_rounded: bool) -> Verdict:
    return replace(verdict, reason=f"{verdict.reason}, {ROUNDED}") if is_rounded else verdict
