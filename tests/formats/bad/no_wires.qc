# 2:1: a '.v' line must list the wires
BEGIN
H a
END
