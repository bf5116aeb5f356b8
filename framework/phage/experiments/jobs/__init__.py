"""What a worker is asked to do: a circuit, a method, and the files that the method needs."""
