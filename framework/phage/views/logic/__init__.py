"""The logic view: a stretch of a circuit as a network of ANDs and XORs."""
