"""Identities between phase gadgets: read from YAML, proved for all sizes, and expanded."""

from phage.identities.identity import FusedGadgets, Identity
from phage.identities.instance import Instance
from phage.identities.judgement import Counterexample, Judgement, UnprovedError
from phage.identities.library import (
    Library,
    Source,
    check_files,
    idle_notices,
    load_library,
    parse_identity,
)
from phage.identities.rule import Rule, Term

Gadgets, Verdict = FusedGadgets, Judgement
"""Other names for those, which are part of the public API."""

__all__ = [
    "Counterexample",
    "FusedGadgets",
    "Gadgets",
    "Identity",
    "Instance",
    "Judgement",
    "Library",
    "Rule",
    "Source",
    "Term",
    "UnprovedError",
    "Verdict",
    "check_files",
    "idle_notices",
    "load_library",
    "parse_identity",
]
