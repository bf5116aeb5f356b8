"""Measured ANDs: each product computed once in 4 T gates, and erased by measurement.

logic.classical ─ stretches ─ logic.lift ─> a network ─ joining, relations, derivation
    ─> networks with fewer ANDs ─ choice ─> a schedule ─ logic.lower ─> gates
"""

from phage.plugin import Pass, hookimpl
from phage_strategies.ands.erasures import Erasures
from phage_strategies.ands.functions import EqualPhases
from phage_strategies.ands.layers import Layers
from phage_strategies.ands.measured import Ands
from phage_strategies.ands.reuse import Reuse

__all__ = ["Ands", "EqualPhases", "Erasures", "Layers", "Reuse"]


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Ands, EqualPhases, Erasures, Layers, Reuse]
