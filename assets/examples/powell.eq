#: A singular root: rss falls slowly, and is tiny long before the point is close.
x1 + 10*x2 = 0
sqrt(5)*(x3 - x4) = 0
(x2 - 2*x3)^2 = 0
sqrt(10)*(x1 - x4)^2 = 0
start 3, -1, 0, 1
