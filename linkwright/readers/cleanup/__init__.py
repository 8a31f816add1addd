"""Turns a raw trace into a path: it orders, tidies, closes and samples the points."""
