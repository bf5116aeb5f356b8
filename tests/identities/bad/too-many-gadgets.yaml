wires: S[n]
sizes: {n: [60]}
identity: |
  each a, b, c, d, e in S: gadget(a + b + c + d + e; 2*pi)

#> 2:1: this expands to more than 100,000 gadgets
