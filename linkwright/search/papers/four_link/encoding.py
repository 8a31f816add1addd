"""From joints in the user's coordinates to a row of the kernels."""

import math
from collections.abc import Sequence

import numpy as np

from linkwright.linkages import Linkage
from linkwright.models.mechanisms import FAMILIES
from linkwright.search.papers.four_link import layout as at
from linkwright.search.papers.four_link.layout import Goal, Row
from linkwright.search.scaling import Scaling


def encode(goal: Goal, scaling: Scaling, linkage: Linkage, crank_angles_deg: Sequence[float]) -> Row:
    row, frame = at.new_rows(goal, 1)[0], linkage.ground_angle
    pivot, lengths, angles = linkage.pivot - scaling.centre, linkage.lengths, np.radians(crank_angles_deg)
    arm = (linkage.joints["tracer"] - linkage.joints["crank_pin"]) / linkage.axis("coupler")
    third = next(map(linkage.offset, linkage.chain.slides), lengths.get("rocker"))
    sizes = [lengths.get("ground", 0), lengths["crank"], lengths.get("coupler", 0), third]
    row[: at.LEVEL] = np.array([pivot.real, pivot.imag, 0, *sizes, arm.real, arm.imag]) / scaling.size
    row[at.FRAME], row[at.LEVEL] = frame, np.angle((linkage.trace(angles)[1] / goal.targets["heading"]).sum())
    row[at.ANGLES : -at.NOTES] = angles - frame
    row[[at.FIRST, at.LAST]] = angles[[0, -1]] - frame
    row[at.FAMILY], row[at.MODE] = FAMILIES.index(linkage.mechanism), linkage.modes[0]
    row[at.SENSE] = goal.specs[0]["sense"] or math.copysign(1, angles[-1] - angles[0])
    return np.asarray(row)
