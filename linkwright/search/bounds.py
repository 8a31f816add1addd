"""Writes a problem's bounds on lengths and places into the record of one chain."""

import cmath
import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from linkwright.linkages import Slide
from linkwright.linkages.families import FAMILIES, fixed_directions, has_given_ground, named_pairs
from linkwright.models.problem import Problem
from linkwright.search.kernels.compiler.records import array
from linkwright.search.kernels.goal import ZERO, Chain
from linkwright.search.layout import Columns, Layout
from linkwright.search.machines import set_coordinates
from linkwright.search.obstacles import set_bodies
from linkwright.search.scaling import Scaling, inside

SHORTEST, LONGEST = 1e-4, 100.0
"""In sizes, for the lengths that the user leaves unbounded."""


class _Length(NamedTuple):
    """The fields of the kernels' `Length`, in their order."""

    from_x: int
    from_y: int
    to_x: int
    to_y: int
    low: float
    high: float
    is_signed: bool = False
    is_link: bool = False
    is_size: bool = False
    is_arm: bool = False


def set_bounds(record: Chain, problem: Problem, scaling: Scaling, mechanism: str, layout: Layout) -> None:
    boxes = list(_boxes(problem, scaling, layout))
    reaches = [max(low.real, -high.real, low.imag, -high.imag) for _, low, high in boxes]
    lengths = list(_lengths(problem, scaling, mechanism, layout, max([1.0, *reaches])))
    record.box_count, record.length_count = len(boxes), len(lengths)
    record.own_boxes = sum(joint < record.own_joints for joint, _, _ in boxes)
    array(record.lengths)[: len(lengths)] = lengths
    for slide, (angle, period) in fixed_directions(problem, layout.chain).items():
        dyad = record.dyads[[each.slide for each in layout.chain.dyads].index(slide)]
        dyad.direction, dyad.period = math.radians(angle), math.radians(period)
        record.frame = cmath.rect(1, dyad.direction) if slide == layout.ground_axis else record.frame
    if boxes:
        array(record.boxes)[: len(boxes)] = boxes
    if problem.constraints.round_to:
        figures = list(layout.figures(with_the_ground=not has_given_ground(problem, layout.chain)))
        array(record.figures)[: len(figures)], record.figure_count = figures, len(figures)
    if problem.constraints.keep_out or problem.constraints.link_width:
        set_bodies(record, problem, scaling, layout)
    set_coordinates(record, problem, layout)


def _boxes(problem: Problem, scaling: Scaling, layout: Layout) -> Iterator[tuple[int, complex, complex]]:
    constraints, chain = problem.constraints, layout.chain
    for number, joint in enumerate(layout.joints):
        is_on_ground = joint in chain.links["ground"]
        given = constraints.boxes_of(joint, is_on_ground, joint == chain.output_pivot).values()
        if box := scaling.box(*given, constraints.envelope if is_on_ground else None):
            (left, right), (bottom, top) = inside(box[0].real, box[1].real), inside(box[0].imag, box[1].imag)
            yield number, complex(left, bottom), complex(right, top)


def _lengths(problem: Problem, scaling: Scaling, mechanism: str, layout: Layout, reach: float) -> Iterator[_Length]:
    """The crank comes first."""
    constraints, size = problem.constraints, scaling.size
    pairs = named_pairs(mechanism, layout.chain)
    given = constraints.lengths.of(pairs) if constraints.lengths else {}
    farthest = max([reach, *(low / size for low, _ in given.values())])
    longest = min((constraints.max_length or math.inf) / size, LONGEST * farthest)
    ends = {pair: _ends(layout, pair) for pair in [pairs["crank"], *pairs.values()]}
    for pair, (start, end) in ends.items():
        least, most = given.get(pair, (0, math.inf))
        is_arm = not isinstance(pair, Slide) and "tracer" in pair
        if not isinstance(pair, Slide) and {*pair} <= layout.chain.pin_holders.keys():
            least = max(least, constraints.link_width or 0)
        is_link, high = not (is_arm or isinstance(pair, Slide)), min(most / size, longest)
        low, high = inside(max(least / size, min(SHORTEST, high / 2) if is_link else 0), high)
        is_signed = not isinstance(pair, Slide) and start == Columns() and end.y == ZERO
        if not (is_link or is_signed or least):
            low = -math.inf
        if isinstance(pair, Slide) or high == 0:  # a length has a kink at zero, so its signed parts are bounded
            for one, other in (part for part in zip(start, end, strict=True) if part[0] != part[1]):
                yield _Length(one, ZERO, other, ZERO, -high, high, is_signed=True, is_arm=is_arm)
            high = math.inf
        yield _Length(*start, *end, low, high, is_signed, is_link, True, is_arm)
    if mechanism in FAMILIES and (clearance := FAMILIES[mechanism].clearance):
        first, second = (ends[pairs[name]][1] for name in clearance)
        yield _Length(*first, *second, -math.inf, math.inf, is_link=True)


@lru_cache(maxsize=8192)
def _ends(layout: Layout, pair: tuple[str, str] | Slide) -> tuple[Columns, Columns]:
    """In the frame of the link that holds both. If one of them is its origin, that comes first."""
    if isinstance(pair, Slide):
        return Columns(), Columns(layout.offsets[pair])
    link = next(link for link in layout.chain.holders[pair[0]] if link in layout.chain.holders[pair[1]])
    start, end = sorted((layout.holes[link, joint] for joint in pair), reverse=True)
    return start, end
