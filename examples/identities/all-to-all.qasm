// Three Trotter steps of four spins, each of which is coupled to all the others.
OPENQASM 2.0;
include "qelib1.inc";
gate step a, b, c, d {
  rzz(0.3) a, b;  rzz(0.3) a, c;  rzz(0.3) a, d;
  rzz(0.3) b, c;  rzz(0.3) b, d;  rzz(0.3) c, d;
  rx(0.7) a;  rx(0.7) b;  rx(0.7) c;  rx(0.7) d;
}
qreg q[4];
step q[0], q[1], q[2], q[3];
step q[0], q[1], q[2], q[3];
step q[0], q[1], q[2], q[3];
