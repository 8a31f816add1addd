"""The three four-link families. Each is a linkage of one dyad, with customary names for its joints and lengths."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations

from linkwright.linkages.chain import Chain, Slide
from linkwright.models.constraints import common_corners
from linkwright.models.mechanisms import OwnLinkage
from linkwright.models.problem import Problem


@dataclass(frozen=True)
class Family:
    chain: Chain
    joints: tuple[str, ...]
    """In the order in which documents list them."""
    lengths: dict[str, tuple[str, str] | Slide]
    """Each is the distance between two joints, or that from a slide's line to the first joint of its link."""
    angle_field: str | None = None
    """The field of a document that gives the direction of the slide."""
    clearance: tuple[str, str] | None = None
    """Two lengths whose difference counts as a link, because it keeps two pins from running into each other."""

    @cached_property
    def bare_chain(self) -> Chain:
        """Without the tracer, for a mechanism that only drives its output."""
        links = {link: [joint for joint in joints if joint != "tracer"] for link, joints in self.chain.links.items()}
        return Chain(links, self.chain.slides, self.chain.output)


_CRANK, _ARM = ("crank_pivot", "crank_pin"), ("crank_pin", "tracer")
_GUIDE, _SLOT = Slide("slider_pin", "ground"), Slide("block_pivot", "coupler")

FAMILIES = {
    "four-bar": Family(
        Chain(
            {
                "ground": ("crank_pivot", "rocker_pivot"),
                "crank": _CRANK,
                "coupler": ("crank_pin", "rocker_pin", "tracer"),
                "rocker": ("rocker_pivot", "rocker_pin"),
            },
            output="rocker",
        ),
        (*_CRANK, "rocker_pin", "rocker_pivot", "tracer"),
        {
            "ground": ("crank_pivot", "rocker_pivot"),
            "crank": _CRANK,
            "coupler": ("crank_pin", "rocker_pin"),
            "rocker": ("rocker_pivot", "rocker_pin"),
            "arm": _ARM,
        },
    ),
    "crank-slider": Family(
        Chain(
            {"ground": ("crank_pivot",), "crank": _CRANK, "coupler": ("crank_pin", "slider_pin", "tracer")},
            [_GUIDE],
            output="slider_pin",
        ),
        (*_CRANK, "slider_pin", "tracer"),
        {"crank": _CRANK, "coupler": ("crank_pin", "slider_pin"), "offset": _GUIDE, "arm": _ARM},
        "guide_angle_deg",
    ),
    "slotted-link": Family(
        Chain({"ground": ("crank_pivot", "block_pivot"), "crank": _CRANK, "coupler": _ARM}, [_SLOT], output="coupler"),
        (*_CRANK, "block_pivot", "tracer"),
        {"ground": ("crank_pivot", "block_pivot"), "crank": _CRANK, "offset": _SLOT, "arm": _ARM},
        "slot_angle_deg",
        clearance=("ground", "crank"),
    ),
}


@cache
def lever_chain(drives_output: bool) -> Chain:
    """A crank alone."""
    return Chain({"ground": _CRANK[:1], "crank": _CRANK if drives_output else (*_CRANK, "tracer")}, output="crank")


def fixed_directions(problem: Problem, chain: Chain) -> dict[Slide, tuple[float, int]]:
    """The degrees that some slides must have at the first target, and after how many a direction counts as the same.

    That is a whole turn only for a function's output, whose travels are measured along it.
    """
    own, guide = problem.mechanism, problem.constraints.guide_angle_deg
    angles = {slide: guide for slide in chain.slides if slide.link == "ground"}
    for each in own.slides if isinstance(own, OwnLinkage) and (problem.constraints.held or not own.joints) else ():
        angles |= {} if each.angle_deg is None else {Slide(each.joint, each.link): each.angle_deg}
    signed = chain.output_slide if problem.task == "function" else None
    given = ((slide, angles.get(slide)) for slide in chain.slides)
    return {slide: (angle, 360 if slide == signed else 180) for slide, angle in given if angle is not None}


def has_given_ground(problem: Problem, chain: Chain) -> bool:
    """Whether two of its pivots are fixed. The ground is then the user's own, and is not rounded."""
    boxes = (problem.constraints.boxes_of(joint, True, joint == chain.output_pivot) for joint in chain.links["ground"])
    return sum(low == high for low, high in (common_corners(*each.values()) for each in boxes)) > 1


def named_pairs(mechanism: str, chain: Chain) -> dict[str, tuple[str, str] | Slide]:
    """What each of a linkage's lengths measures. Beyond the families, every two joints of one link have a length."""
    if mechanism in FAMILIES:
        return {name: pair for name, pair in FAMILIES[mechanism].lengths.items() if chain.carrier or pair != _ARM}
    pairs = [pair for joints in chain.links.values() for pair in combinations(joints, 2)]
    crank = {"crank": next(pair for pair in pairs if {*pair} == {*_CRANK})} if chain.has_crank else {}
    return {**crank, **{"-".join(pair): pair for pair in pairs}}
