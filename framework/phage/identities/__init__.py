"""Identities between phase gadgets: read from YAML, proved for all sizes, and expanded."""

from phage.identities.instance import Instance

__all__ = ["Instance"]
