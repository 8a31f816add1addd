"""From a linkage to parts that go together: their shapes, their layers, and the files to make them from."""

from linkwright.workshop.builds import build

__all__ = ["build"]
