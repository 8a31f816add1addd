"""What an analysis warns of, in words."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from linkwright.analysis.forces import has_spare_links
from linkwright.geometry import Reals
from linkwright.linkages import Motion
from linkwright.linkages.course import NO_END
from linkwright.linkages.motion import AT_A_CHANGE, NEARLY_LOCKED_DEG
from linkwright.models.analysis import Analysis, AnalysisRequest
from linkwright.models.constraints import RULES

MISFIT = 1e-8  # in sizes, from which spare links are said not to fit


def of_the_motion(motion: Motion, least_deg: float) -> Iterator[str]:
    linkage, changes, misses = motion.linkage, motion.change_points(), motion.near_change_points()
    yield from _of_the_limits(motion)
    if changes and has_spare_links(linkage):
        yield f"Links fall in line with {_at(motion, changes)}. With any play, it can jam or fold there."
    elif changes:
        yield (
            f"There is a change point with {_at(motion, changes)}. The poses continue the smooth motion, "
            "but a real linkage can fold into its other form there unless something guides it."
        )
        if motion.starts_at_a_change:
            yield "The given pose is a change point. The motion in which the coupler turns least was taken."
    if not motion.limits and motion.turns > 1:
        turns, driven = "two" if motion.turns == 2 else motion.turns, "crank" if linkage.is_cranked else "input"
        yield f"The motion repeats only after {turns} turns of the {driven}, and the poses cover them."
    if changes or motion.toggles:
        pass
    elif least_deg < NEARLY_LOCKED_DEG:
        yield f"The transmission angle falls to {least_deg:.2g} degrees. With any play, it can lock or flip there."
    elif least_deg < (RULES["min_transmission_angle_deg"].buildable or 0) - 0.05:
        yield f"The transmission angle falls to {least_deg:.1f} degrees, so it will run roughly under load."
    if misses:
        yield (
            f"It comes near a change point with {_at(motion, misses)}. The poses keep to the lengths as given, but a "
            "real linkage can fold either way there. If lengths are meant to be equal, give the joints more digits."
        )
    if has_spare_links(linkage) and linkage.course.misfit > MISFIT * linkage.size:
        yield f"Its spare links fit only to within {linkage.course.misfit:.2g}, so the pins need that much play."


def of_the_forces(analysis: Analysis, request: AnalysisRequest, motion: Motion, working: Reals) -> Iterator[str]:
    assert analysis.forces
    if analysis.forces.peak_input_force is None:
        where = _at(motion, motion.angles_at(np.array([analysis.forces.input_value])), ".1f", on_one_turn=False)
        what = "a dyad" if motion.linkage.has_dyads else "the linkage"
        yield f"With {where} {what} is in a toggle, and the forces in it have no bound."
    if has_spare_links(motion.linkage):
        yield "It has links to spare, so the forces in its pins are not determined. The input's force is."
    values = [each.input_value for each in analysis.limit_positions if each.link == "output"]
    reversals, period = motion.angles_at(np.array(values)), math.tau * motion.turns if not motion.limits else math.inf
    reached = reversals[(reversals - working[0] + AT_A_CHANGE) % period <= np.ptp(working) + 2 * AT_A_CHANGE]
    if request.load and request.load.output and len(reached):
        driven, effort = ("crank", "torque") if motion.linkage.is_cranked else ("input", "force")
        yield (
            f"With {_at(motion, reached, '.1f', ' and at ')} the output is in a toggle. The load takes no {effort} "
            f"there, and the force that the {driven} can exert on the output has no bound."
        )


def _of_the_limits(motion: Motion) -> Iterator[str]:
    linkage, (low, high) = motion.linkage, motion.range
    if NO_END in motion.ends:
        yield f"No end or repeat of the motion was found. The poses show {_at(motion, (low, high), joiner=' to ')}."
    elif len(motion.toggles) == 2 and linkage.is_cranked:
        low, high = (round(math.degrees(angle), 2) for angle in motion.range)
        yield f"The crank cannot turn fully. It rocks from {low:zg} to {high:zg} degrees, and locks at each end."
    elif motion.toggles:
        yield f"The linkage locks in a toggle with {_at(motion, motion.toggles, joiner=' and at ')}."
    if any(abs(toggle - linkage.start) < AT_A_CHANGE for toggle in motion.toggles):
        yield "The given pose is a limit position, which does not show the assembly mode. One of the two was taken."


def _at(motion: Motion, angles: Iterable[float], form: str = "", joiner: str = ", ", on_one_turn: bool = True) -> str:
    """Such as "the crank at 12 degrees"."""
    linkage = motion.linkage
    if linkage.is_cranked:
        values = [motion.in_degrees(it + AT_A_CHANGE)[0] if on_one_turn else math.degrees(it) for it in angles]
    else:
        values = motion.input_values(np.array([*angles])).tolist()
    figures = [f"{value:z{form}}" if form else f"{round(value, 2):zg}" for value in values]
    text = joiner.join(figures) + " degrees" if linkage.input.turns else joiner.join(f"{it:z.5g}" for it in values)
    return f"the {'crank' if linkage.is_cranked else 'input'} at {text}"
