wires: S[n]
identity:
  each a in S: gadget(a; 2*pi)

#> 3:3: 'identity' takes text; write 'identity: |' and indent it below
