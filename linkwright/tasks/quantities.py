"""A function for each of a design's `QUANTITIES`, by its name. It takes the crank angles at the targets."""

import numpy as np

from linkwright.geometry import Reals
from linkwright.linkages import Linkage, statics
from linkwright.models.problem import Problem

LINE_POINTS = 41  # at which a line's sensitivity is taken


def size(problem: Problem, linkage: Linkage, angles: Reals) -> float:
    return max(linkage.lengths.values())


def material(problem: Problem, linkage: Linkage, angles: Reals) -> float:
    return linkage.material


def sensitivity(problem: Problem, linkage: Linkage, angles: Reals) -> float:
    angles = np.linspace(angles[0], angles[1], LINE_POINTS) if problem.task == "line" else angles
    return statics.sensitivity(linkage, angles, problem.drives_output)
