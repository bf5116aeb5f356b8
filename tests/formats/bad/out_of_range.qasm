// 5:3: index 2 is out of range for 'q' of size 2
OPENQASM 2.0;
qreg q[2]; creg c[2];
h q[1];
h q[2];
