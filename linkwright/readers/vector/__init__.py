"""Reads a trace from a vector drawing, in SVG or DXF."""
