"""The graph at large: the whole of it, or a neighbourhood, laid out in the plane."""
