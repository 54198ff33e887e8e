#: Katsura's model of magnetism, with six real roots among eight.
u0 + 2*u1 + 2*u2 + 2*u3 = 1
u0^2 + 2*u1^2 + 2*u2^2 + 2*u3^2 = u0
2*u0*u1 + 2*u1*u2 + 2*u2*u3 = u1
u1^2 + 2*u0*u2 + 2*u1*u3 = u2
