"""Moved to `phage.registry.language`."""

from collections.abc import Mapping

from phage.registry import Registry
from phage.registry.language import parse
from phage.search.strategy import Strategy


def parse_strategy(text: str, known: Mapping[str, type[Strategy]]) -> Strategy:
    return parse(Strategy, text, Registry(strategies=dict(known)))
