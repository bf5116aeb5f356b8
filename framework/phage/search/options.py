"""Moved to `phage.registry.options`."""

from phage.registry.options import options_of, value_text
from phage.registry.options import text_of as strategy_text

__all__ = ["options_of", "strategy_text", "value_text"]
