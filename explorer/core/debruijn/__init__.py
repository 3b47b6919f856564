"""Building de Bruijn graphs, plain and paired, from reads or genomes."""
