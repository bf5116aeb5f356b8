wires: a b
identity: gadget(a + b; 2*pi)

#> 1:10: unexpected 'b'; expected ',' or '[' or end of input
