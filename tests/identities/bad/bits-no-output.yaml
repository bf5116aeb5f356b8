wires: a, b
left: m = a*b
right: n = b*a
#> 3:1: the sides define no name in common, so nothing is claimed
