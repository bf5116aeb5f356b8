wires: S[n]
identity: each a in S: gadget(a; 2*pi)

#> 2:22: not valid YAML: mapping values are not allowed here; quote text that holds ': ', or put it in a block that opens with '|'
