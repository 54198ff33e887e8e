#: The deeper valley is out of bounds, and the chart shades it.
x^2 + y = 11
x + y^2 = 7
x <= 1
start x = -2, y = 2
