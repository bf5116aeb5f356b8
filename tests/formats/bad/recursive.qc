# 4:1: the subcircuit 'f' calls itself
.v a
BEGIN f(x)
f x
END
BEGIN
f a
END
