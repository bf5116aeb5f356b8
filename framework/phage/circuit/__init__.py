"""The circuit IR and its gate table."""

from phage.circuit.angle import Angle
from phage.circuit.builder import CircuitBuilder
from phage.circuit.circuit import Circuit, Condition, Detail, Operation
from phage.circuit.expand import expand
from phage.circuit.gates import CODE, GATES, Gate
from phage.circuit.layout import Layout, Register

__all__ = [
    "CODE",
    "GATES",
    "Angle",
    "Circuit",
    "CircuitBuilder",
    "Condition",
    "Detail",
    "Gate",
    "Layout",
    "Operation",
    "Register",
    "expand",
]
