"""Tables of routes, which the pass `auto` runs.

text ─ table, expressions ─> stages of rows ─ scheduler, on facts ─> the cheapest path
"""
