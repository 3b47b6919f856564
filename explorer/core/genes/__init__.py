"""Genes on a graph: where they lie, and in which sites."""
