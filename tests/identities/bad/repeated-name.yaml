name: twin
wires: a
identity: gadget(a; 2*pi)
---
name: twin
wires: a
identity: gadget(a; 4*pi)

#> 5:0: the name 'twin' is taken by repeated-name.yaml:1
