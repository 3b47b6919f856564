"""Graphs, superbubbles, alignment and layout. Nothing here imports Qt."""
