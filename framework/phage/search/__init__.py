"""The search: strategies, tactics, and the checked state between them."""
