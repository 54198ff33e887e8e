#: Four noisy distances for two coordinates: the answer is a best fit.
x^2 + y^2 = 5.1^2
(x - 8)^2 + y^2 = 6.3^2
x^2 + (y - 9)^2 = 5.9^2
(x - 8)^2 + (y - 9)^2 = 7^2
start x = -6, y = 12
