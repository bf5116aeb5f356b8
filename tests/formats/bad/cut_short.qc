# 4:4: the file ends before END
.v a
BEGIN
H a
