wires: x
family: a, b, c, d, e, f, g in {0, 1, 2}
identity: gadget(x; 2*pi)

#> 2:9: more than 1,024 members
