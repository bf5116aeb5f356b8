wires: r, S[n]
identity: gadget(S - r; 2*pi)

#> 2:18: '-' takes away wires that need not be there; '+' adds parities modulo 2
