"""Puts a drawing's strokes into a plane, and into a unit that a problem takes."""

import numpy as np

from linkwright.errors import InputError
from linkwright.readers.common.trace import Points
from linkwright.readers.common.units import CONVERTED, MILLIMETRES, note_given_unit
from linkwright.readers.tables.columns import FLAT
from linkwright.readers.vector.drawing import Stroke

SIZES = MILLIMETRES | {"pt": 25.4 / 72, "pc": 25.4 / 6, "dm": 100.0, "mil": 0.0254, "yd": 914.4}
STAND_INS = CONVERTED | {"pt": "mm", "pc": "mm", "dm": "mm", "mil": "in", "yd": "in"}


def scale_and_unit(stated: str | None, given: str | None, notes: list[str]) -> tuple[float, str | None]:
    if given:
        note_given_unit(given, stated, notes)
        return 1.0, given
    if stated is None:
        notes.append("The drawing has no real unit, so its numbers were kept as they are. To name one, use --units.")
        return 1.0, None
    unit = STAND_INS.get(stated, stated)
    converted = "" if unit == stated else f", and was converted to {unit}"
    notes.append(f"The drawing's unit is {stated}{converted}. If that is wrong, use --units.")
    return SIZES[stated] / SIZES[unit], unit


def scale_into(stated: str | None, wanted: str | None, things: str, notes: list[str]) -> float:
    """The factor that brings a drawing into the unit of a problem that came from elsewhere."""
    if stated and wanted:
        if stated != wanted:
            notes.append(f"Converted the {things} from {stated} to {wanted}.")
        return SIZES[stated] / SIZES[wanted]
    notes.append(
        f"The {'problem' if stated else 'drawing'} has no unit, so the {things}' numbers were kept as they are."
    )
    return 1.0


def flattened(strokes: list[Stroke], notes: list[str]) -> list[Points]:
    """The strokes in the two axes that are left when the constant one is dropped."""
    spans = np.ptp(np.concatenate([stroke.vertices for stroke in strokes]), axis=0)
    flat = FLAT * float(np.linalg.norm(spans))
    kept = next((axes for axes, span in zip(("xy", "xz", "yz"), spans[::-1], strict=True) if span <= flat), None)
    if kept is None and all(len(each.vertices) > 1 and np.ptp(each.vertices[:, 2]) <= flat for each in strokes):
        notes.append("The curves lie at different heights, so z was ignored.")
    elif kept is None:
        raise InputError(
            f"the drawing is not planar in any two axes: x, y and z vary by {spans[0]:g}, {spans[1]:g} and "
            f"{spans[2]:g}. Choose a flat part with --layer, or project the path onto the XY plane"
        )
    elif kept != "xy":
        notes.append(f"The path lies in the {kept.upper()} plane, so those axes were taken as x and y.")
    x, y = ("xyz".index(axis) for axis in kept or "xy")
    return [stroke.vertices[:, x] + 1j * stroke.vertices[:, y] for stroke in strokes]
