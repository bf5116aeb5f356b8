name: and
doc: >
  A CCZ less a controlled S is four T gadgets, which all contain t. Between Hadamards on a clean t
  they compute t = ab, and `held-and` then mends the stray phase. So an AND takes 4 T gates.
source: Jones, "Novel constructions for the fault-tolerant Toffoli gate", arXiv:1212.5069
tags: [rule]
role: compute-and
wires: a, b, t
left: |
  ccz(a, b, t)
  cphase(a, b; -pi/2)
right: |
  gadget(t; pi/4)
  gadget(t + b; -pi/4)
  gadget(t + a + b; pi/4)
  gadget(t + a; -pi/4)
