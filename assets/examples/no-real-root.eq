#: A line that misses a circle: a minimum and no root. Try `complex`, then a.
x^2 + y^2 = 1
x + y = 3
start x = 2, y = -1
