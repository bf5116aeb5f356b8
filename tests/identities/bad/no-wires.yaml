identity: gadget(a; 2*pi)

#> 1:1: 'wires' is missing; write for example 'wires: r, S[n]'
