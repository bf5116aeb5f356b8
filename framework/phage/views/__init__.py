"""Ways to see a stretch of a circuit. Each has `lift`, from gates, and `lower`, back to gates."""
