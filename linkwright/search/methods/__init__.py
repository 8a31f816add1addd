"""The search methods, by name."""

from linkwright.search.methods.auto import Auto
from linkwright.search.methods.base import Method
from linkwright.search.methods.presets import PRESETS

METHODS: dict[str, Method] = {"auto": Auto()} | {preset.name: preset for preset in PRESETS}
