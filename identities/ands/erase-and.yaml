name: erase-and
doc: >
  While t holds ab, a Z on t is a CZ on a and b. Measuring t in the X basis leaves at most that Z
  behind, so an AND is erased with no T gate.
source: Gidney, "Halving the cost of quantum addition", arXiv:1709.06648
tags: [rule]
role: erase-and
wires: a, b, t
given: t = a*b
left: gadget(t; pi)
right: cz(a, b)
