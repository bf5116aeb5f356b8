wires: A[20], B[20]
given: holds(A != B)
left: less = holds(A < B)
right: |
  less = 0
  each a, b in zip(A[:-1], B[:-1]): less = (a + less + 1)*(b + less) + less
#> 3: refuted-wide is refuted: on the input A = 00000000000000000000, B = 00000000000000000001, less is 1 on the left and 0 on the right
