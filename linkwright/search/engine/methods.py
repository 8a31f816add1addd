"""The search methods, by name."""

from linkwright.search.auto.method import Auto
from linkwright.search.method import Method
from linkwright.search.papers.presets import PRESETS

METHODS: dict[str, Method] = {"auto": Auto()} | {preset.name: preset for preset in PRESETS}
