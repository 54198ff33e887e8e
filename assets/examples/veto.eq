#: The deepest line raises one residual, and the guard vetoes it.
x^2 + y^2 + z^2 = 9
x*y + z = 4
x + y*z = 4
start x = 0, y = 0, z = 1
