#: The paper's Figure 1 from zeros: with exact lines the gradient only zigzags.
#: strategy gradient; compare gradient back-gradient; view map
minimize 100*(y - x^2)^2 + (1 - x)^2
start zeros
