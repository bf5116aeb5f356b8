"""A polynomial seen as CCZs on parities: finding that view, rewriting it, and going back."""

from phage.cubic.basis import Rebased, views
from phage.cubic.gadgets import to_gadgets
from phage.cubic.monomials import Monomials, components
from phage.cubic.recover import form_of, joined, recover_form
from phage.cubic.rewriter import Rewriter, RuleSet
from phage.cubic.rules import Rule, rules_of
from phage.support.gf2 import LinearMap, combine, ones, relations

__all__ = [
    "LinearMap",
    "Monomials",
    "Rebased",
    "Rewriter",
    "Rule",
    "RuleSet",
    "combine",
    "components",
    "form_of",
    "joined",
    "ones",
    "recover_form",
    "relations",
    "rules_of",
    "to_gadgets",
    "views",
]
