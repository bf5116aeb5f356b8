wires: S[n]
identity: |
  each a, b in S: cz(a, a + b)

#> 3:8: 'a' and 'b' are unordered, but the statement treats them differently; for ordered pairs write 'each a in S, b in S - a:'
