wires: A[k], B[k]
identity: |
  each a, b in zip(A, B): cz(a, before(b))

#> 2: refuted-in-order is refuted: at k = 2, the basis state A = 01, B = 10 is left with the phase pi
