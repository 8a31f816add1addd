"""A function for each of a design's `QUANTITIES`, by its name."""

import math

import numpy as np
from numpy.typing import ArrayLike

from linkwright.linkages import statics
from linkwright.tasks.runs import Run

LINE_POINTS = 41  # at which a line's sensitivity is taken


def size(run: Run) -> float:
    return max(run.linkage.lengths.values())


def material(run: Run) -> float:
    return run.linkage.material


def sensitivity(run: Run) -> float:
    problem, linkage, angles = run.problem, run.linkage, run.target_angles
    angles = np.linspace(angles[0], angles[1], LINE_POINTS) if problem.task == "line" else angles
    held = run.input if problem.has_other_input and linkage.has_dyads else None
    return statics.sensitivity(linkage, angles, problem.drives_output, held)


def input_force(run: Run) -> float:
    return _peak(run.input_forces) if run.problem.has_forces else math.inf


def pin_force(run: Run) -> float:
    is_determined = run.problem.has_forces and (run.linkage.has_dyads or not run.linkage.course.spare_constraints)
    return _peak([*run.pin_forces.values()]) if is_determined else math.inf


def _peak(forces: ArrayLike) -> float:
    return float(np.nan_to_num(np.abs(forces).max(initial=0), nan=math.inf, posinf=math.inf))
