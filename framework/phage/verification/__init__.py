"""Deciding whether two circuits are equal, by means that share nothing with the optimiser."""

from phage.verification.question import verify
from phage.verification.verdict import Verdict, Witness

__all__ = ["Verdict", "Witness", "verify"]
