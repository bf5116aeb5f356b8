wires: a
left: m = a
right: |
  m = a
  each i in range(10^9): let u = bits(0, 4000)
#> 2: undecided-endless is undecided: building it takes over 2,000,000 steps
