"""Quipper's ASCII format."""
