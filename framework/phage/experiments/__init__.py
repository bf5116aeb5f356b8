"""Studies: a grid of runs, done by supervised workers, kept in SQLite, and reported.

A study file or the options of `phage benchmark` give a `Study`. The runner hands its missing jobs
to local or Dask workers and stores a `Record` of each. Tables and plots are made from the store.
"""
