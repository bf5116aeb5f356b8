"""Identities compiled into tactics, matched on wires or on any parities."""

from phage.tactics.compile import acting_identities, compile_tactics
from phage.tactics.walk import ParityWalk
from phage.tactics.wires import WireSweep

__all__ = ["ParityWalk", "WireSweep", "acting_identities", "compile_tactics"]
