name: narrow
role: [open-cs, compute-and]
wires: a, b
left: cs(a, b)
right: |
  gadget(a; pi/4)
  gadget(b; pi/4)
  gadget(a + b; -pi/4)
---
name: whole
role: compute-and
wires: a, b, t
left: ccz(a, b, t)
right: gadget(a*b*t; pi)
---
name: no-target
role: compute-and
wires: a, b, t
left: use cs-as-gadgets(a, b)
right: gadget(t; 2*pi)
---
name: on-the-or
role: held-cs
wires: a, b, t
given: t = a*b + a + b
left: gadget(t; pi)
right: gadget(a*b + a + b; pi)
---
name: only-a-sign
role: held-cs
wires: a, b, t
given: t = a*b
left: gadget(t; pi)
right: cz(a, b)
---
name: measured-wire
role: erase-and
wires: a, b, t
given: t = a*b
left: gadget(t; pi)
right: cz(a, t)
---
name: with-the-or
role: half-adder
wires: a, b
angles: x
left: "each p in a + b: gadget(p; x)"
right: |
  gadget(a + b; -x)
  gadget(a*b + a + b; 2*x)
#> 2:17: 'narrow' does not fill the role compute-and: it has no size with 3 wires; the role needs ccz(a, b, t), less a phase on a and b, as T gadgets that contain t
#> 11:7: 'whole' does not fill the role compute-and: it has no T gadgets on parities; the role needs ccz(a, b, t), less a phase on a and b, as T gadgets that contain t
#> 17:7: 'no-target' does not fill the role compute-and: its T gadgets make another phase, however its wires are taken; the role needs ccz(a, b, t), less a phase on a and b, as T gadgets that contain t
#> 23:7: 'on-the-or' does not fill the role held-cs: it trades no phases while one wire holds a*b of the others; the role needs cs(a, b) as Cliffords, given t = a*b
#> 30:7: 'only-a-sign' does not fill the role held-cs: it trades other phases, however its wires are taken; the role needs cs(a, b) as Cliffords, given t = a*b
#> 37:7: 'measured-wire' does not fill the role erase-and: it trades other phases, however its wires are taken; the role needs gadget(t; pi) as Cliffords on a and b, given t = a*b
#> 44:7: 'with-the-or' does not fill the role half-adder: its rotations on parities are not those of the wires and their sum; the role needs equal rotations on a and b as ones on their sum and their carry
