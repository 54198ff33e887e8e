#: A stall on a plane of symmetry that no line leaves. Try the direction 1,1,1.
x*y*z = 1
x = y
y = z
start zeros
