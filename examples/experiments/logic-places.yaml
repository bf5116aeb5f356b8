name: Where to try on a netlist
doc: The same tactics look everywhere, or at a quarter of the ANDs. Give --circuits for other netlists.
circuits: {generate: netlist, size: [300, 1000, 3000], seed: [100, 101, 102, 103]}
strategies:
  - name: looking
    strategy: budget(cycle(cuts, resubstitute, restructure, where=$where), work=2e8)
    options: {where: [all, shallow, deep, busy, near]}
seeds: 3
verify: false
