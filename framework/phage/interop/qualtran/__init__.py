"""Qualtran Bloqs."""
