"""Doing runs: supervised worker processes, on this machine or on a Dask cluster."""
