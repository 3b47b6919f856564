"""The view along the reference."""
