name: two-ands
doc: >
  Two ANDs into one wire share their gadget on t. Between Hadamards on a clean t, six T gadgets
  compute t = ab + cd, with two stray phases that `cccz` puts to use.
source: Gidney and Jones, "A CCCZ gate performed with 6 T gates", arXiv:2106.11513
tags: [rule]
role: compute-two-ands
wires: a, b, c, d, t
left: |
  ccz(a, b, t)
  ccz(c, d, t)
  cphase(a, b; -pi/2)
  cphase(c, d; -pi/2)
right: |
  gadget(t; pi/2)
  gadget(t + a; -pi/4)
  gadget(t + a + b; pi/4)
  gadget(t + b; -pi/4)
  gadget(t + c; -pi/4)
  gadget(t + c + d; pi/4)
  gadget(t + d; -pi/4)
