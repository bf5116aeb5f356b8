wires: a, b
left: |
  m = a*b
  cz(a, b)
right: cz(b, a)
#> 3:5: unexpected '='; beside gates, a parity is named with 'let', as in 'let u = a + b'
