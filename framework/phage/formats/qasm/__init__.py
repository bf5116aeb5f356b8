"""OpenQASM 2 and 3, and the dialects of the tools that export them."""
