"""Improves one linkage, and judges it."""
