// 4:3: 'c' does not hold qubits
OPENQASM 2.0;
qreg q[2]; creg c[2];
x c[0];
