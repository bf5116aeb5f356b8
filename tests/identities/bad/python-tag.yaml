wires: a
doc: !!python/name:os.getcwd ''
identity: gadget(a; 2*pi)

#> 2:6: YAML tags ('!') are not allowed
