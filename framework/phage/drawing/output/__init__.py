"""A `Scene` of plain shapes, and the formats in which one is written."""
