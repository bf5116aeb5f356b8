wires: a
family: k in {0, 8, 9}
identity: gadget(a; k*pi/4)

#> 3: refuted-member is refuted: at k = 9, the basis state a = 1 is left with the phase pi/4
