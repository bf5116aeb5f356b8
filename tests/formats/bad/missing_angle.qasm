// 4:1: 'rz' takes 1 angle, not 0
OPENQASM 2.0;
qreg q[2]; creg c[2];
rz q[0];
