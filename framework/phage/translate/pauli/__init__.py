"""The translation `pauli`: a circuit as Pauli rotations, made diagonal with few Hadamards."""
