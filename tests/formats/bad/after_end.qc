# 6:1: 'H' is outside BEGIN and END
.v a b c
BEGIN
H a
END
H a
