wires: a
identity: |
  gadget(a; __import__("os").getcwd())

#> 3:23: unexpected '('; expected '%' or ')' or '*' or '+' or '-' or '/' or power
