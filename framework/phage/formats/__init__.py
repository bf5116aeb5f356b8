"""Reading and writing circuits."""

from phage.formats.api import as_written, dumps, load, output_format, parse, save
from phage.formats.format import Format

__all__ = ["Format", "as_written", "dumps", "load", "output_format", "parse", "save"]
