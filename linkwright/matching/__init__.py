"""Finds mechanisms by the shape of their curve or their output, and fits them onto new targets."""
