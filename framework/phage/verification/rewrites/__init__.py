"""A proof for logic that was rewritten: each move in its window, and then the two ends."""
