"""Comparing two circuits as a user asks, perhaps with the hints of a trace."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from phage.circuit import Circuit
from phage.pipeline.options import Options
from phage.pipeline.proving import SECONDS, budget, hints_of
from phage.pipeline.traces.reading import Trace

if TYPE_CHECKING:
    from phage.verification import Verdict

_CLAIMED = ("zero", "results", "epsilon", "postselect", "angle_tolerance")


def with_trace(
    compare: Callable[..., Verdict],
    pair: tuple[Circuit, Circuit],
    path: Path,
    asked: Options,
    has_limit: bool,
) -> Verdict:
    """`compare` asks the user's question, and takes changes to it. The trace adds only hints.

    Where the run proved more than is asked, having needed no zeros or no error, that is tried
    first, since it is the question that the hints are known to settle.
    """
    trace = Trace.read(path, pair[0])
    route = trace.retraced(pair[0], asked.plugins)
    attempt = route.attempt
    given: dict[str, Any] = {"through": hints_of(route)}
    if not has_limit:
        given["time_limit"] = max(SECONDS, budget(route, pair[1]))
    stricter: dict[str, Any] = {}
    if attempt and asked.zero is not None and not attempt.uses_zeros:
        stricter["zero"] = ()
    if attempt and asked.epsilon is not None and not attempt.error:
        stricter["epsilon"] = None
    verdict = compare(**given, **stricter)
    if stricter and (verdict.answer, verdict.evidence) != ("equal", "proved"):
        verdict = compare(**given)
    if verdict.answer == "equal" or not (flags := _not_asked(trace, asked)):
        return verdict
    notice = f"the trace was made with {flags}. A trace is not trusted, so say that here too"
    return replace(verdict, notices=(*verdict.notices, notice))


def _not_asked(trace: Trace, asked: Options) -> str:
    flags = []
    for name in _CLAIMED:
        value = (
            "none" if (name, trace.header.get(name)) == ("results", []) else trace.header.get(name)
        )
        if value and not getattr(asked, name):
            text = ",".join(map(str, value)) if isinstance(value, list) else value
            flags.append(f"--{name.replace('_', '-')}" + f" {text}" * (value is not True))
    return " ".join(flags)
