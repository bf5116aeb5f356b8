"""Identities between phase gadgets: read from YAML, proved for all sizes, and expanded."""

from phage.identities.identity import Gadgets, Identity
from phage.identities.instance import Instance
from phage.identities.judgement import Counterexample, Judgement, UnprovedError
from phage.identities.library import Library, check_files, load_library
from phage.identities.rule import Rule, Term

Verdict = Judgement
"""Its first name."""

__all__ = [
    "Counterexample",
    "Gadgets",
    "Identity",
    "Instance",
    "Judgement",
    "Library",
    "Rule",
    "Term",
    "UnprovedError",
    "Verdict",
    "check_files",
    "load_library",
]
