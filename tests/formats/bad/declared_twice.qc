# 2:8: the wire 'a' is declared twice
.v a b a
BEGIN

END
