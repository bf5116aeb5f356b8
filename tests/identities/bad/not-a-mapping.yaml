- gadget(a; 2*pi)

#> 1:1: expected a mapping with 'wires' and 'identity'
