name: full-adder
doc: >
  Three rotations by one angle are one by that angle on their sum, and one by twice the angle on
  their carry. The carry takes one AND, since ab + bc + ac = (a + b)(a + c) + a. Used again and
  again, this is Hamming-weight phasing.
source: Gidney, "Halving the cost of quantum addition", arXiv:1709.06648
tags: [rule]
role: full-adder
wires: a, b, c
angles: theta
left: |
  gadget(a; theta)
  gadget(b; theta)
  gadget(c; theta)
right: |
  gadget(a + b + c; theta)
  gadget(a*b + b*c + a*c; 2*theta)
