name: Decisions on logic, for the shipped policy
doc: Three ways to choose tactics are logged on random netlists.
train: {generate: netlist, size: [150, 500, 1500, 5000], seed: [0, 1, 2, 3, 4, 5, 6, 7]}
strategies:
  - {name: random, strategy: "budget(random, work=1.5e9)"}
  - {name: sweeps, strategy: "budget(sweeps(progress=0), work=1.5e9)"}
  - {name: bandit, strategy: "budget(bandit(steps=100000), work=1.5e9)"}
decisions: true
verify: false
