name: held-ccz
doc: >
  While t holds ab, every CCZ on a and b is a CZ on t.
source: Jones, "Novel constructions for the fault-tolerant Toffoli gate", arXiv:1212.5069
tags: [rule]
role: held-ccz
wires: a, b, c, t
given: t = a*b
left: ccz(a, b, c)
right: cz(t, c)
