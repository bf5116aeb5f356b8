"""One module for each command, with a `register(app)`.

All are imported on every start, so they import NumPy, Numba, SymPy and Rich inside functions.
"""
