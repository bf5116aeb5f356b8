wires: a
identity: gadget(a; pi/4)
identity: gadget(a; 2*pi)

#> 3:1: the key 'identity' is already on line 2
