wires: a, b, c
left: m = a*b + b*c + a*c
right: m = (a + c)*(b + c)
#> 2: refuted-bits is refuted: on the input a = 0, b = 0, c = 1, m is 0 on the left and 1 on the right
