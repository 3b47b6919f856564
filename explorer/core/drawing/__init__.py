"""From an alignment to the positions of everything in its drawing."""
