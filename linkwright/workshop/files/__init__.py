"""A build as files. Each is made from the build's document alone."""

from linkwright.workshop.files.formats import WRITERS

__all__ = ["WRITERS"]
