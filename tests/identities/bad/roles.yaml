name: misspelt
role: compute-nad
wires: a, b
identity: cz(a, b)^2
#> 2:7: unknown role 'compute-nad'; did you mean 'compute-and'?
