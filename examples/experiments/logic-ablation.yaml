name: Which tactics earn their place
doc: The default search, with each tactic left out in turn. Give --circuits for other netlists.
circuits: {generate: netlist, size: [300, 1000, 3000], seed: [100, 101, 102, 103]}
strategies: sweeps(work=3)
ablate: [tactics, [words, blocks, cuts, reshape]]
verify: false
