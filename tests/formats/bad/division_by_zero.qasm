// 5:1: in 'f': division by zero
OPENQASM 2.0;
qreg q[2]; creg c[2];
gate f(a) x { rz(1/a) x; }
f(0) q[0];
