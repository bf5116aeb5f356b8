name: Which routes to try
doc: The default's thresholds against the shipped policy. Give --circuits for other circuits.
circuits: [gf:7, adder:10, toffoli:8, "random:10,seed=100"]
passes:
  - {name: thresholds, passes: auto}
  - {name: policy, passes: auto(risk=0.02)}
  - {name: bold policy, passes: auto(risk=0.2)}
verify: false
