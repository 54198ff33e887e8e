#: Cyclic 4-roots: the roots form curves, which a shows by a few samples.
a + b + c + d = 0
a*b + b*c + c*d + d*a = 0
a*b*c + b*c*d + c*d*a + d*a*b = 0
a*b*c*d = 1
start 1, 2, -1, 0.5
