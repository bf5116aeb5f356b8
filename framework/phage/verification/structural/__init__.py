"""A compiled proof for long circuits whose products agree but for how sums are multiplied out."""
