"""Studies: a grid of runs, done by supervised workers, kept in SQLite, and reported.

`studies` makes a `Study` of a file or of the options of `phage benchmark`. `running` hands its
missing `jobs` to local or Dask workers, `results` keeps a record of each, and `reports` shows them.
"""
