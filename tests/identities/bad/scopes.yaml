wires: S[n]
identity: |
  each a in S:
    let u = S - a
    each a in S: gadget(a; pi)
  gadget(a; pi)
  gadget(n; S)

#> 4:5: 'let' cannot stand inside 'each'
#> 5:10: 'a' is already a wire or set
#> 6:10: unknown name 'a'; choose from S
#> 7:10: 'n' is a size, which cannot stand here
#> 7:13: 'S' is a wire or set, which cannot stand here
