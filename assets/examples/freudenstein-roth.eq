#: A jump through a ridge, from a start where local methods stop at rss 48.98.
x + ((5 - y)*y - 2)*y = 13
x + ((y + 1)*y - 14)*y = 29
start x = 0.5, y = -2
