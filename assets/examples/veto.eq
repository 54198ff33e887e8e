#: The deepest line leaves one residual too large, and the guard vetoes it.
x^2 + y^2 + z^2 = 9
x*y + z = 4
x + y*z = 4
start x = -3, y = 2, z = -2
