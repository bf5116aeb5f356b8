"""Lower the T-count of quantum circuits with proved phase-gadget identities.

    result = phage.optimize(phage.load("adder.qc"))
    phage.save(result.circuit, "adder.qasm")

Names are imported on first use, so that the command line starts quickly. None may be the name of a
submodule too, since importing that would rebind it.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from phage.errors import InputError, InternalError, MissingExtraError, PhageError, PluginError
from phage.support.previews import painters as _painters

__all__ = [
    "Circuit",
    "Identity",
    "InputError",
    "InternalError",
    "MissingExtraError",
    "PhageError",
    "Picture",
    "PluginError",
    "Result",
    "Stats",
    "Strategy",
    "Verdict",
    "draw",
    "dumps",
    "frontier",
    "generate_circuit",
    "load",
    "load_identities",
    "load_passes",
    "load_strategies",
    "optimize",
    "parse",
    "save",
    "stats",
    "verify",
]


def _preview(subject: object) -> str | None:
    from phage.drawing import preview

    return preview(subject)  # type: ignore[arg-type]


_painters.append(_preview)

if TYPE_CHECKING:
    from phage.api import (
        draw,
        dumps,
        frontier,
        generate_circuit,
        load,
        load_identities,
        load_passes,
        load_strategies,
        optimize,
        parse,
        save,
        stats,
        verify,
    )
    from phage.circuit import Circuit, Stats
    from phage.drawing import Picture
    from phage.identities import Identity
    from phage.pipeline.result import Result
    from phage.search.strategy import Strategy
    from phage.verification import Verdict

    __version__: str
else:
    _CLASSES = {
        "Circuit": "circuit",
        "Identity": "identities",
        "Picture": "drawing",
        "Result": "pipeline.result",
        "Stats": "circuit",
        "Strategy": "search.strategy",
        "Verdict": "verification",
    }

    def __getattr__(name):
        if name in __all__:
            return getattr(_import_module(f"phage.{_CLASSES.get(name, 'api')}"), name)
        if name in ("plugin", "pyzx", "qiskit"):
            return _import_module(f"phage.{name}")
        if name == "__version__":
            return _import_module("importlib.metadata").version("phage")
        raise AttributeError(f"module 'phage' has no attribute '{name}'")

    def __dir__():
        return __all__
