#: The paper's Figure 1 from (-1.2, 1): the gradient's line goes through the hill.
#: strategy gradient; compare gradient back-gradient; view map
minimize 100*(y - x^2)^2 + (1 - x)^2
start x = -1.2, y = 1
