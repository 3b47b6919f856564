"""The table of sites: its columns, each declared once, and their filters and formats."""
