"""What is open: its inputs, graph, edits and notes; opening it and saving it."""
