"""Reads users' files: tables of points, drawings and JSON documents."""

from linkwright.readers.documents import looks_like_json, read_json
from linkwright.readers.target import Target, read_obstacles, read_target

__all__ = ["Target", "looks_like_json", "read_json", "read_obstacles", "read_target"]
