#: Noonburg's neural network. Every axis is worth a look, and `set c=2` branches.
let c = 1.1
x*(y^2 + z^2) - c*x + 1 = 0
y*(x^2 + z^2) - c*y + 1 = 0
z*(x^2 + y^2) - c*z + 1 = 0
start 1, 2, 3
