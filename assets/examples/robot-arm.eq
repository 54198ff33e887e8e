#: A two-link arm reaches a point with its elbow up or down.
let a = 3        # link lengths
let b = 2
a*c1 + b*(c1*c2 - s1*s2) = 3.5
a*s1 + b*(s1*c2 + c1*s2) = 2
c1^2 + s1^2 = 1  # cosine, sine
c2^2 + s2^2 = 1
start c1 = 1, s1 = 0, c2 = 0, s2 = 1
