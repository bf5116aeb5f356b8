"""The circuit IR and its gate table."""

from phage.circuit.angle import Angle
from phage.circuit.builder import CircuitBuilder
from phage.circuit.circuit import Circuit, Condition, Detail, Operation
from phage.circuit.expand import expand
from phage.circuit.gates import CODE, GATES, Gate
from phage.circuit.layout import Layout, Register
from phage.circuit.lower import lower
from phage.circuit.stats import Counts, Stats, stats, t_count

__all__ = [
    "CODE",
    "GATES",
    "Angle",
    "Circuit",
    "CircuitBuilder",
    "Condition",
    "Counts",
    "Detail",
    "Gate",
    "Layout",
    "Operation",
    "Register",
    "Stats",
    "expand",
    "lower",
    "stats",
    "t_count",
]
