wires: a, b
identity: |
  each c in a*b: gadget(c; pi)

#> 3:13: a set of wires is needed here, without products or 1
