wires: a
identity: |
  gadget(a; __import__("os").getcwd())

#> 3:24: unexpected '"'; expected '(' or '+' or '-' or name or number
