"""A function for each of a design's `QUANTITIES`, by its name. It takes the crank angles at the targets."""

import math

import numpy as np
from numpy.typing import ArrayLike

from linkwright.geometry import Reals
from linkwright.linkages import Linkage, statics
from linkwright.linkages.rigs import Rig
from linkwright.models.problem import Problem
from linkwright.tasks.runs import Run

LINE_POINTS = 41  # at which a line's sensitivity is taken


def size(problem: Problem, linkage: Linkage, angles: Reals) -> float:
    return max(linkage.lengths.values())


def material(problem: Problem, linkage: Linkage, angles: Reals) -> float:
    return linkage.material


def sensitivity(problem: Problem, linkage: Linkage, angles: Reals) -> float:
    angles = np.linspace(angles[0], angles[1], LINE_POINTS) if problem.task == "line" else angles
    held = Rig(problem, linkage.chain).input if problem.has_other_input and linkage.has_dyads else None
    return statics.sensitivity(linkage, angles, problem.drives_output, held)


def input_force(problem: Problem, linkage: Linkage, angles: Reals) -> float:
    return _peak(Run(problem, linkage, angles).input_forces) if problem.has_forces else math.inf


def pin_force(problem: Problem, linkage: Linkage, angles: Reals) -> float:
    is_determined = problem.has_forces and (linkage.has_dyads or not linkage.course.spare_constraints)
    return _peak([*Run(problem, linkage, angles).pin_forces.values()]) if is_determined else math.inf


def _peak(forces: ArrayLike) -> float:
    return float(np.nan_to_num(np.abs(forces).max(initial=0), nan=math.inf, posinf=math.inf))
