"""PyZX's circuits and gates in our terms, and the way back."""
