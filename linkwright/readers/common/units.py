"""The units that files name, and their sizes."""

import math

MILLIMETRES = {"µm": 0.001, "mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
PROBLEM_UNITS = ("mm", "cm", "m", "in")
CONVERTED = {"µm": "mm", "ft": "in"}  # units that a problem does not take, and the ones that stand in for them
DEGREES = {"deg": 1.0, "rad": 180 / math.pi, "rev": 360.0}
TIMES = ("s", "ms", "min")

SPELLINGS = {
    "µm": "µm μm um micron microns micrometre micrometres micrometer micrometers",
    "mm": "mm millimetre millimetres millimeter millimeters millimètres мм 毫米 ㎜",
    "cm": "cm centimetre centimetres centimeter centimeters zentimeter см 厘米 ㎝",
    "m": "m metre metres meter meters mètres м 米",
    "in": 'in inch inches zoll " ″ ”',
    "ft": "ft feet",
    "px": "px pix pixel pixels",
    "deg": "deg degs degree degrees grad degré degrés grados ° º ˚ град 度",
    "rad": "rad rads radian radians",
    "rev": "rev revs turns",
    "s": "s sec secs second seconds",
    "ms": "ms msec",
    "min": "min",
}
UNITS = {spelling: unit for unit, spellings in SPELLINGS.items() for spelling in spellings.split()}


def unit_of(text: str) -> str | None:
    """The unit that the text spells, if it spells one."""
    return UNITS.get(text.strip().lower().removesuffix("."))


def note_given_unit(given: str, stated: str | None, notes: list[str]) -> None:
    if stated and stated != given:
        notes.append(f"The file says {stated}, but its numbers were taken as {given}, as --units asks, and not scaled.")
