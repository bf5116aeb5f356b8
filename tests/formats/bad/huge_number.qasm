// 4:4: this number is too large
OPENQASM 2.0;
qreg q[2]; creg c[2];
rz(9^9^9) q[0];
