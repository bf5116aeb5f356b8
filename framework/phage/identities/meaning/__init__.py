"""What statements stand for: their gadgets, and their terms as written."""
