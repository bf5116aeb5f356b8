"""Identities between phase gadgets, bits or numbers: read from YAML, proved, and expanded."""

from phage.identities.boolean.identity import BooleanIdentity, Networks, NumberIdentity
from phage.identities.identity import FusedGadgets, Identity
from phage.identities.instance import Instance
from phage.identities.judgement import Counterexample, Difference, Judgement, UnprovedError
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
    "BooleanIdentity",
    "Counterexample",
    "Difference",
    "FusedGadgets",
    "Gadgets",
    "Identity",
    "Instance",
    "Judgement",
    "Library",
    "Networks",
    "NumberIdentity",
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
