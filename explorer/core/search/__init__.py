"""Finding a name, a position or a sequence in a graph."""
