# 5:6: 'a' is both a control and a target
.v a b c
BEGIN
cnot a b
cnot a a
END
