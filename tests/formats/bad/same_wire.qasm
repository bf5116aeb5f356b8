// 5:9: this gate uses the same wire twice
OPENQASM 2.0;
qreg q[2]; creg c[2];
cx q[0],q[1];
cx q[1],q[1];
