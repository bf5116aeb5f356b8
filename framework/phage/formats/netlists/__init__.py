"""Classical netlists, which are read as oracles: AIGER and Bristol."""
