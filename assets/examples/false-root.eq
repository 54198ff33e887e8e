#: rss falls toward zero as y runs off, yet there is no root.
x*y = 1
x = 0
start x = 1, y = 2
