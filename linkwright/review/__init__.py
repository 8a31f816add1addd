"""The report on a design: one HTML page for a review."""

from linkwright.review.page import report

__all__ = ["report"]
