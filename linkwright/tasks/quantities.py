"""A function for each of a design's `QUANTITIES`, by its name. It takes the crank angles at the targets."""

from itertools import combinations

import numpy as np

from linkwright.geometry import Reals
from linkwright.linkages import Linkage, statics
from linkwright.models.problem import Problem

LINE_POINTS = 41  # at which a line's sensitivity is taken


def size(problem: Problem, linkage: Linkage, angles: Reals) -> float:
    return max(linkage.lengths.values())


def material(problem: Problem, linkage: Linkage, angles: Reals) -> float:
    held = ([linkage.joints[joint] for joint in linkage.chain.links[link]] for link in linkage.chain.hinges)
    return sum(abs(end - start) for joints in held for start, end in combinations(joints, 2))


def sensitivity(problem: Problem, linkage: Linkage, angles: Reals) -> float:
    angles = np.linspace(angles[0], angles[1], LINE_POINTS) if problem.task == "line" else angles
    return statics.sensitivity(linkage, angles, problem.drives_output)
