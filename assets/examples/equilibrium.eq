#: A weak acid in water. Of three roots, the bounds leave the one that is physical.
#: strategy auto
let Ka = 1.8e-5
let Kw = 1e-14
H*A = Ka*(0.1 - A)
H*W = Kw
H = A + W
H, A, W >= 0
