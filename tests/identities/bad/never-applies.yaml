wires: S[n]
where: n % 4 == 1 and n % 2 == 0
identity: gadget(S; pi/4)

#> 2:1: 'where' never holds, so nothing is claimed
