name: my-nest
wires: S[4]
identity: use spider-nest(S)
