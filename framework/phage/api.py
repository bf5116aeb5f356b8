"""`optimize`, the main function of the Python API."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import TYPE_CHECKING

from phage.circuit import Circuit
from phage.pipeline.check import checked
from phage.pipeline.options import Options, PathLike
from phage.pipeline.result import Result

if TYPE_CHECKING:
    from phage.events import Observer
    from phage.search.strategy import Strategy


def optimize(
    circuit: Circuit,
    strategy: str | Strategy = "auto",
    *,
    identities: Sequence[PathLike] = (),
    translation: str = "pauli",
    ancillas: int | None = None,
    objective: str = "t",
    postselect: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int = 1,
    verify: bool | None = None,
    plugins: Sequence[PathLike] = (),
    trace: PathLike | None = None,
    replay: PathLike | None = None,
    observers: Sequence[Observer] = (),
    interrupt: threading.Event | None = None,
) -> Result[Circuit]:
    """Lower a circuit's T-count. The arguments are the options of `phage optimize`.

    `verify` is None for a check within a budget, True to insist on one, and False for none.
    `observers` are given the run's events. Setting `interrupt` ends the search early.
    """
    from phage.pipeline.run import run

    options = Options(
        strategy=strategy,
        identities=identities,
        translation=translation,
        ancillas=ancillas,
        objective=objective,
        postselect=postselect,
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        verify=verify,
        plugins=plugins,
    )
    result = run(
        circuit, options, trace=trace, replay=replay, observers=observers, interrupt=interrupt
    )
    return result if verify is False else checked(result, circuit, result.circuit, options)
