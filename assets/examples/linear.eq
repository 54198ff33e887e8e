#: With the axes in turn, each sweep is one of Gauss-Seidel. Walk it with `.`.
#: strategy axes
4*x + y - z = 3
2*x + 7*y + z = 19
x - 3*y + 12*z = 31
start zeros
