"""What can be said about a given linkage: its poses, limit positions, straight strokes and cognates."""

from linkwright.analysis.report import analyze

__all__ = ["analyze"]
