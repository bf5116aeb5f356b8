wires: A[n], B[n]
left: less = holds(A < B)
right: |
  less = 0
  each a, b in zip(A, B): less = less + (a + 1)*b
#> 2: refuted-chain is refuted: at n = 2, on the input A = 01, B = 10, less is 0 on the left and 1 on the right
