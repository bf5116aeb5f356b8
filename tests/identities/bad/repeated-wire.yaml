wires: a, S[n], a, n, pi
identity: gadget(a; 2*pi)

#> 1:17: 'a' is already a wire or set
#> 1:20: 'n' is already a size
#> 1:23: 'pi' is a word of the language and cannot be a name
