version: 2
qubits: a

#> 1:10: this phage reads only version 1 of the format
