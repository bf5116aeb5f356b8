name: multiplexer
doc: >
  A choice between two words takes one AND for each bit. Trees of multiplexers, shifts and rotations
  are rebuilt from such rows.
wires: s, A[n], B[n]
left: |
  each a, b in zip(A, B): Y = (s + 1)*a + s*b
right: |
  each a, b in zip(A, B): Y = a + s*(a + b)
