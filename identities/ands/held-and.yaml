name: held-and
doc: >
  While t holds ab, a controlled S on a and b is an S on t. That frees the three T gadgets on a, b
  and a + b.
source: Jones, "Novel constructions for the fault-tolerant Toffoli gate", arXiv:1212.5069
tags: [rule]
role: held-cs
wires: a, b, t
given: t = a*b
left: cs(a, b)
right: gadget(t; pi/2)
