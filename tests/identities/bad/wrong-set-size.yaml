wires: S[5]
identity: use four-wire-nest(S)

#> 2:15: 'four-wire-nest' needs 4 wires for S, and gets 5
