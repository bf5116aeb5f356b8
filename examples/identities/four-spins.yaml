name: four-spins
doc: Equal ZZ rotations on all six pairs of four wires take two rotations and two ANDs.
wires: a, b, c, d
angles: theta
left: |
  let S = a + b + c + d
  each p, q in S: gadget(p + q; theta)
right: |
  let even = S + 1
  let unequal = 1 + (a + b + 1)*(a + c + 1)
  gadget(S; 3*theta)
  cphase(even, unequal; 4*theta)
