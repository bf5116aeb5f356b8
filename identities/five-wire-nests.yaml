name: five-wire-nests
doc: >
  The 63 products of the nests on five wires and on four of the five. Up to Cliffords they are all
  the identities of T gadgets on five wires, so they help wherever any identity that small does.
source: de Beaudrap, Bian and Wang, "Fast and effective techniques for T-count reduction via spider nest identities"
tags: [paper]
wires: q1, q2, q3, q4, q5
family: p0, p1, p2, p3, p4, p5 in {0, 1}
where: p0 + p1 + p2 + p3 + p4 + p5 > 0
identity: |
  let S = q1 + q2 + q3 + q4 + q5
  use spider-nest(S)^p0
  use spider-nest(S - q1)^p1
  use spider-nest(S - q2)^p2
  use spider-nest(S - q3)^p3
  use spider-nest(S - q4)^p4
  use spider-nest(S - q5)^p5
