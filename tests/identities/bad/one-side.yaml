wires: a
left: gadget(a; 2*pi)

#> 2:1: give either 'identity', or both 'left' and 'right'
