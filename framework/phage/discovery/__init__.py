"""Turning what the searches find into identity files."""

from phage.discovery.schemes import whole_result
from phage.discovery.survey import Discovery, Survey

__all__ = ["Discovery", "Survey", "whole_result"]
