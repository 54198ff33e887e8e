#: Cyclic 3-roots: none real and six complex. Try `complex`, then a.
x + y + z = 0
x*y + y*z + z*x = 0
x*y*z = 1
start 1, 2, -1
