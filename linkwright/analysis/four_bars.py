"""Recognises the single loops for which there is more theory, whatever their joints are called."""

from typing import NamedTuple

from linkwright.linkages import Chain, Motion, Slide
from linkwright.linkages.dyad_motion import DyadMotion
from linkwright.linkages.dyads import PinnedDyad, SliderDyad
from linkwright.models.analysis import Grashof


class CouplerLoop(NamedTuple):
    """The names in a crank whose coupler ends in a rocker or in a slider."""

    coupler: str
    crank_pin: str
    far_pin: str
    support: str | Slide
    """The rocker's pivot, or the slider's guide."""


def coupler_loop(chain: Chain) -> CouplerLoop | None:
    if len(chain.dyads) != 1:
        return None
    (dyad,), ground = chain.dyads, chain.links["ground"]
    hinges = list(zip(dyad.links, dyad.hinges, strict=True))
    moving, fixed = [pair for pair in hinges if pair[1] not in ground], [pair for pair in hinges if pair[1] in ground]
    if len(moving) != 1:
        return None
    if isinstance(dyad, PinnedDyad):
        return CouplerLoop(*moving[0], dyad.joint, fixed[0][1])
    if isinstance(dyad, SliderDyad) and dyad.slide.link == "ground":
        return CouplerLoop(*moving[0], dyad.joint, dyad.slide)
    return None


def grashof_class(motion: Motion) -> Grashof | None:
    """Which links of a four-bar can turn fully, by Grashof's rule. Other linkages have no such class."""
    loop, joints = coupler_loop(motion.linkage.chain), motion.linkage.joints
    if loop is None or isinstance(loop.support, Slide):
        return None
    if_shortest: dict[Grashof, float] = {
        "crank-rocker": abs(joints[loop.crank_pin] - joints["crank_pivot"]),
        "double-crank": abs(joints[loop.support] - joints["crank_pivot"]),
        "rocker-crank": abs(joints[loop.far_pin] - joints[loop.support]),
        "double-rocker": abs(joints[loop.far_pin] - joints[loop.crank_pin]),
    }
    lengths = if_shortest.values()
    if (motion if isinstance(motion, DyadMotion) else DyadMotion(motion.linkage.bare)).change_points():
        return "change-point"
    if 2 * (min(lengths) + max(lengths)) > sum(lengths):
        return "triple-rocker"
    return min(if_shortest, key=if_shortest.__getitem__)
