"""Giving every base of a bubble a column, so that bases which correspond share one."""
