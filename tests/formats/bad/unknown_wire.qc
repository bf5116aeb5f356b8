# 5:3: unknown wire 'd'
.v a b c
BEGIN
H a
H d
END
