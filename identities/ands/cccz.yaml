name: cccz
doc: >
  While t holds ab + cd, the stray phases of `two-ands` and an S on t make a Z with three controls.
  So that gate takes 6 T gates, and an X with n controls takes 4n - 6.
source: Gidney and Jones, "A CCCZ gate performed with 6 T gates", arXiv:2106.11513
tags: [rule]
role: held-cccz
wires: a, b, c, d, t
given: t = a*b + c*d
left: gadget(a*b*c*d; pi)
right: |
  cphase(a, b; -pi/2)
  cphase(c, d; -pi/2)
  gadget(t; pi/2)
