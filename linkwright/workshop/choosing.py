"""Chooses the unit, the stroke and the sizes: the best with which the parts stack, and meet the fewest obstacles."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from linkwright.linkages import Linkage, motion_of
from linkwright.models.base import input_error
from linkwright.models.build import BuildRequest, Sizes, Units
from linkwright.workshop.fitting import Fitting
from linkwright.workshop.stock import likely_units
from linkwright.workshop.sweep import Sweep
from linkwright.workshop.zones import zones_of

HAIRLINE = 0.01  # of the sizes asked for. What cannot be stacked so thin cannot be stacked at all.
SHORTER_STROKES = (0.95, 0.9, 0.8, 0.7, 0.6, 0.5)
LEAST_STROKE_DEG = 0.1


def sweeps_to_try(linkage: Linkage, request: BuildRequest) -> list[Sweep]:
    """At the build's scale. An input that can go round does, unless that fails and only a stroke was asked for."""
    linkage = linkage.transformed(request.scale_by) if request.scale_by else linkage
    zones, stops = list(zones_of(request, linkage)), request.crank_angles_deg
    stroke, ends = request.stroke_deg, list(request.input_range or [0])
    if not linkage.is_cranked:
        if stroke and not request.input_range:
            raise input_error(
                "stroke_deg", f"is for a crank, but the input is {linkage.input.written!r}. Give input_range"
            )
        values = np.array(request.input_range or []) * (1 if linkage.input.turns else request.scale_by or 1)
        stroke, stops, ends = None, None, np.degrees(motion_of(linkage).angles_at(values)).tolist()
    low, high = min([0, *ends]), max([0, *ends])
    has_range = high - low > LEAST_STROKE_DEG
    whole = Sweep(linkage, stroke, [0, low, high] if has_range else stops, zones)
    if stroke or whole.stroke or not has_range or high - low > 360 - LEAST_STROKE_DEG:
        return [whole]
    start = math.degrees(linkage.start)
    return [whole, Sweep(linkage, (start + low, start + high), None, zones)]


def units_of(request: BuildRequest, sweep: Sweep) -> Units:
    if request.masses and not request.units:
        raise input_error("units", "is required, because the linkage has masses", "required")
    return request.units or ("mm" if request.pin_diameter or request.link_width else likely_units(longest_link(sweep)))


def longest_link(sweep: Sweep) -> float:
    """The longest distance within a moving link, counting the travel in its slots."""
    linkage, lengths = sweep.linkage, []
    for link in linkage.chain.hinges:
        points = [linkage.joints[joint] for joint in linkage.links[link]]
        points += [end for slide, ends in sweep.travels.items() if slide.link == link for end in ends]
        lengths += [abs(first - second) for first, second in combinations(points, 2)]
    return max(lengths, default=0) or linkage.size


def best_fitting(sweeps: Sequence[Sweep], choices: Sequence[Sizes], request: BuildRequest) -> Fitting | None:
    """The last to try has the least of everything, so no other meets fewer obstacles."""
    arms = (True, False) if sweeps[0].arm_is_optional else (True,)
    fittings = [Fitting(sweep, sizes, has_arm) for sweep in sweeps for sizes in choices for has_arm in arms]
    fewest = len(fittings[-1].intrusions)
    clearest = (fitting for fitting in fittings if len(fitting.intrusions) <= fewest)
    for candidates in (clearest, fittings, _stopped_short(sweeps[0], choices, request)):
        if found := next(filter(Fitting.can_be_stacked, candidates), None):
            return found
    return None


def _stopped_short(sweep: Sweep, choices: Sequence[Sizes], request: BuildRequest) -> Iterator[Fitting]:
    """A linkage that folds onto its own pins at its crank's limits is stopped short of them."""
    if request.stroke_deg or request.crank_angles_deg or request.input_range or not sweep.stroke_deg:
        return
    hairline = Sizes(**{name: size * HAIRLINE for name, size in choices[-1].model_dump().items()})
    if not Fitting(sweep, hairline).can_be_stacked():
        start, (low, high) = math.degrees(sweep.linkage.start), sweep.stroke_deg
        strokes = [(start + share * (low - start), start + share * (high - start)) for share in SHORTER_STROKES]
        sweeps = [Sweep(sweep.linkage, stroke, None, sweep.zones) for stroke in strokes]
        yield from (Fitting(shorter, sizes) for sizes in choices for shorter in sweeps)
