"""The tape is part of the logic view."""

from phage.plugin import logic

ONE = logic.ONE
Tape = logic.Tape
