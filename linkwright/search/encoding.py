"""From joints in the user's coordinates to a row of the kernels."""

import math
from collections.abc import Sequence

import numpy as np

from linkwright.mechanisms import Assembly
from linkwright.models.problem import FAMILIES
from linkwright.search.goals import Scaling
from linkwright.search.kernels import layout as at
from linkwright.search.kernels.layout import Goal, Row


def encode(goal: Goal, scaling: Scaling, assembly: Assembly, crank_angles_deg: Sequence[float]) -> Row:
    mechanism, row = assembly.build(), at.new_rows(goal, 1)[0]
    pivot, lengths, angles = mechanism.pivot - scaling.centre, mechanism.lengths, np.radians(crank_angles_deg)
    third = getattr(mechanism, "offset", lengths.get("rocker"))
    sizes = [lengths.get("ground", 0), lengths["crank"], lengths.get("coupler", 0), third]
    row[: at.LEVEL] = (
        np.array([pivot.real, pivot.imag, 0, *sizes, mechanism.arm.real, mechanism.arm.imag]) / scaling.size
    )
    row[at.FRAME], row[at.LEVEL] = (
        mechanism.frame,
        np.angle((mechanism.trace(angles)[1] / goal.targets["heading"]).sum()),
    )
    row[at.ANGLES : -at.NOTES] = angles - mechanism.frame
    row[[at.FIRST, at.LAST]] = angles[[0, -1]] - mechanism.frame
    row[at.FAMILY], row[at.MODE] = FAMILIES.index(assembly.family), mechanism.mode
    row[at.SENSE] = goal.specs[0]["sense"] or math.copysign(1, angles[-1] - angles[0])
    return np.asarray(row)
