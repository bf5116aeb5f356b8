name: half-adder
doc: >
  Two rotations by one angle are one by that angle on their sum, and one by twice the angle on their
  product. It helps when the second can join other rotations, or is a T gate.
source: Gidney, "Halving the cost of quantum addition", arXiv:1709.06648
tags: [rule]
role: half-adder
wires: a, b
angles: theta
left: |
  gadget(a; theta)
  gadget(b; theta)
right: |
  gadget(a + b; theta)
  gadget(a*b; 2*theta)
