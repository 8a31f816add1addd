"""The search methods, by name."""

from linkwright.search.methods.auto import Auto
from linkwright.search.methods.base import Method

METHODS: dict[str, Method] = {"auto": Auto()}
