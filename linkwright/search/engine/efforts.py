"""Notes on what a design asks of its input: how near a cylinder is to its bound, and how a lid on a spring behaves."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from linkwright.linkages import linkage_of
from linkwright.models.design import Design
from linkwright.models.problem import Problem
from linkwright.tasks.runs import Run, plainly, unit_name

FRICTION = 0.05
"""Of a spring's force. It is assumed for the note alone."""
LEAST_SHARE = 0.01  # of the motion, for a part of it to be named


def notes_on_the_effort(problem: Problem, design: Design) -> Iterator[str]:
    run = Run(problem, linkage_of(design).cranked, np.radians(design.crank_angles_deg))
    if strut := problem.input_strut:
        least = float(np.abs(np.trapezoid(run.input_forces, run.values))) / strut.stroke
        if least > 1e-3 * (peak := design.peak_input_force or 0):
            bound = (
                f"Spread evenly over the whole stroke of {problem.input}, this work would take {plainly(least, 3)} N"
            )
            yield f"{bound}. No linkage needs less, and this one needs {peak / least:.2f} times that at its peak."
    elif not problem.whole_turn and any(strut.force for strut in run.linkage.struts.values()):
        yield from _of_a_lid(problem, run)


def _of_a_lid(problem: Problem, run: Run) -> Iterator[str]:
    linkage, poses, onward = run.linkage, run.poses, run.input_forces * np.sign(run.rates)
    springs = [(name, strut) for name, strut in linkage.struts.items() if strut.force]
    drag = sum(
        np.abs(FRICTION * it.forces(poses) * it.length.rates(linkage, poses)[0] / run.rates) for _, it in springs
    )
    states = np.where(np.abs(onward) <= drag, "holds", np.where(onward > 0, "falls back", "moves on")).tolist()
    if problem.output_turns:
        places, unit = linkage.outputs(poses) - linkage.outputs(poses)[0] + problem.targets[0].real, "°"
    else:
        places, unit = 100 * (run.values - run.values[0]) / np.ptp(run.values), " % of the way"
    parts, first = [], 0
    for state, group in groupby(states):
        last = first + len([*group])
        if last - first > LEAST_SHARE * len(states):
            parts.append(f"{state} from {places[first]:z.0f} to {places[last - 1]:z.0f}{unit}")
        first = last
    forces = " and ".join(f"{name} at {plainly(strut.force)} N" for name, strut in springs)
    low, high = plainly(onward.min(), 3), plainly(onward.max(), 3)
    yield (
        f"With {forces}, the input gives from {low} to {high} {unit_name(problem, 'force')} "
        f"on the way to the last target. Left alone, with a friction of {100 * FRICTION:g} % in the springs, "
        f"it {', '.join(parts)}."
    )
