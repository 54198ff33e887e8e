#: Cyclic 5-roots: ten real roots, and lines with up to five valleys.
a + b + c + d + e = 0
a*b + b*c + c*d + d*e + e*a = 0
a*b*c + b*c*d + c*d*e + d*e*a + e*a*b = 0
a*b*c*d + b*c*d*e + c*d*e*a + d*e*a*b + e*a*b*c = 0
a*b*c*d*e = 1
start 1, 2, -1, 0.5, -2
