"""The views. Each places what a subject holds, and makes a `Scene` of it."""
