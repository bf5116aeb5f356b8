wires: S[n]
identity: |
  each a in S:
  gadget(S; pi)

#> 3:8: 'each' needs a statement after ':' or indented below it
