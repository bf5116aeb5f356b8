wires: a, b
angles: alpha
left: gadget(a + b; alpha)
right: |
  gadget(a; alpha)
  gadget(b; alpha)

#> 3: refuted-symbolic is refuted: the basis state a = 1, b = 1 is left with the phase -2*alpha
