"""The whole graph and the neighbourhood: one painting routine for both, on screen and in files."""
