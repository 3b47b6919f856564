"""Finding and measuring superbubbles (Onodera, Sadakane and Shibuya 2013, Definition 1).

A detector maps a graph to one array: for each vertex, the exit of the superbubble that it
is the entrance of, or -1.
"""
