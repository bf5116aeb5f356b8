"""Moved to `phage.pipeline.traces`."""

from phage.pipeline.traces.circuits import circuit_digest

__all__ = ["circuit_digest"]
