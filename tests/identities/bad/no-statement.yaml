wires: a
identity: |
  # nothing yet

#> 2:11: 'identity' holds no statement
