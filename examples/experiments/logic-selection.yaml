name: Which tactic to try on a netlist
doc: >
  Ways to choose among the same tactics, for `report --work`. The shipped policy saw none of these
  netlists. Give --circuits for others.
circuits: {generate: netlist, size: [300, 1000, 3000], seed: [100, 101, 102, 103]}
strategies:
  - {name: sweeps, strategy: "budget(sweeps(progress=0), work=1e9)"}
  - name: fixed order
    strategy: budget(cycle(cuts, resubstitute, merge, relate, restructure, table, widen, reshape, refactor, words), work=1e9)
  - name: two tactics
    strategy: budget(cycle(cuts, resubstitute), work=1e9)
  - {name: random, strategy: "budget(random, work=1e9)"}
  - {name: bandit, strategy: "budget(bandit(steps=100000), work=1e9)"}
  - {name: beam, strategy: "budget(beam(patience=1000), work=1e9)"}
  - {name: learned, strategy: "budget(learned, work=1e9)"}
baseline: fixed order
seeds: 5
verify: false
