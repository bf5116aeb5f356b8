wires: S[1000000000]
identity: gadget(S; 2*pi)

#> 1:8: more than 64 wires
