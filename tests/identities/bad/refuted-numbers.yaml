numbers: a, b
left: p = (a + b)^2
right: p = a^2 + b^2
#> 2: refuted-numbers is refuted: at a = 1, b = 1, p is 4 on the left and 2 on the right
