#: Four roots, and two valleys on most lines. Press a to list them.
x^2 + y = 11
x + y^2 = 7
start x = -2, y = 2
