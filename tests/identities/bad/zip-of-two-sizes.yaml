wires: A[2], B[3]
identity: |
  each a, b in zip(A, B): cz(a, b)

#> 3:8: 'zip' needs sets of one size, and these have 2 and 3 wires; declare them as A[k], B[k]
