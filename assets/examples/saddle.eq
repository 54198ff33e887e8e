#: Solving for a zero gradient may end on a saddle. Change it to `minimize`.
stationary x^4 - 2*x^2 + y^2
start x = 0.1, y = 1
