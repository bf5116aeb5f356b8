# nothing yet

#> 0:0: no identity here; `phage identities new` writes a starter
