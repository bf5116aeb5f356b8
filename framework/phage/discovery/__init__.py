"""Turning what the searches find into identity files."""

from phage.discovery.blocks import BlockDiscovery, BlockSurvey
from phage.discovery.schemes import whole_result
from phage.discovery.survey import Discovery, Survey

__all__ = ["BlockDiscovery", "BlockSurvey", "Discovery", "Survey", "whole_result"]
