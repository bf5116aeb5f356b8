"""Reading and writing circuits."""

from phage.formats.api import dumps, load, output_format, parse, save
from phage.formats.format import Format

__all__ = ["Format", "dumps", "load", "output_format", "parse", "save"]
