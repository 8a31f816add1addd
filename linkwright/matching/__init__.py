"""Finds mechanisms by the shape of their curve, and fits them onto new targets."""
