"""Chooses the sizes, stacks the links, and gathers all the parts into one document."""

import math
from collections.abc import Iterator
from itertools import combinations

from linkwright.linkages import Linkage, fields_of, read_linkage
from linkwright.linkages.editing import contradictions
from linkwright.models.base import input_error
from linkwright.models.build import Build, BuildRequest, Sizes
from linkwright.workshop.fitting import Fitting
from linkwright.workshop.frame import plates_of, posts_of
from linkwright.workshop.listing import advice, parts_list
from linkwright.workshop.pieces import blocks_of, parts_of
from linkwright.workshop.pins import pins_of, post_pins
from linkwright.workshop.remedies import cannot_be_stacked
from linkwright.workshop.stock import likely_units, require_sound, sizes_to_try
from linkwright.workshop.sweep import Sweep

FARTHEST_IN_PINS = 1e9  # from the origin, which leaves an outline digits enough
HAIRLINE = 0.01  # of the sizes asked for. What cannot be stacked so thin cannot be stacked at all.
SHORTER_STROKES = (0.95, 0.9, 0.8, 0.7, 0.6, 0.5)


def assemble(request: BuildRequest) -> Build:
    linkage = read_linkage(request)
    notes = list(contradictions(linkage, request.lengths, request.dimensions))
    linkage = linkage.transformed(request.scale_by) if request.scale_by else linkage
    sweep = Sweep(linkage, request.stroke_deg, request.crank_angles_deg)
    longest = _longest_link(sweep)
    units = request.units or ("mm" if request.pin_diameter or request.link_width else likely_units(longest))
    choices = sizes_to_try(request.given_sizes(), units, longest)
    require_sound(choices[0], longest)
    _require_precision(linkage, choices[-1])
    fitting = next(filter(Fitting.can_be_stacked, _fittings(sweep, choices, request)), None)
    if fitting is None:
        raise cannot_be_stacked(Fitting(sweep, choices[-1]), request, units, longest)

    stack = fitting.stack()
    layering, posts = stack.layering, posts_of(fitting, stack)
    build = Build(
        **fields_of(linkage),
        units=units,
        sizes=fitting.sizes,
        stroke_deg=fitting.sweep.stroke_deg,
        layers=layering.count,
        parts=parts_of(fitting, stack),
        mounts=dict(layering.mounts),
        plates=plates_of(fitting, stack, posts),
        blocks=list(blocks_of(fitting, stack)),
        pins=list(pins_of(fitting, layering)),
        posts=post_pins(posts, layering, fitting.sizes),
        parts_list=[],
        notes=notes,
    )
    build.parts_list += parts_list(build)
    if not request.units:
        build.notes.append(f"No units were given, so lengths are taken to be in {units}.")
    if fitting.sizes != choices[0]:
        wanted = f"{choices[0].link_width:g} {units}"
        build.notes.append(f"Bars {wanted} wide would suit this linkage, but cannot be stacked, so these are narrower.")
    if not layering.is_least:
        build.notes.append("There are too many links to try every stack, so one with fewer layers may exist.")
    build.notes += advice(build)
    return build


def _fittings(sweep: Sweep, choices: list[Sizes], request: BuildRequest) -> Iterator[Fitting]:
    """The best first. A linkage that folds onto its own pins at its crank's limits is stopped short of them."""
    yield from (Fitting(sweep, sizes) for sizes in choices)
    if request.stroke_deg or request.crank_angles_deg or not sweep.stroke_deg:
        return
    hairline = Sizes(**{name: size * HAIRLINE for name, size in choices[-1].model_dump().items()})
    if not Fitting(sweep, hairline).can_be_stacked():
        start, (low, high) = math.degrees(sweep.linkage.start), sweep.stroke_deg
        strokes = [(start + share * (low - start), start + share * (high - start)) for share in SHORTER_STROKES]
        sweeps = [Sweep(sweep.linkage, stroke, None) for stroke in strokes]
        yield from (Fitting(shorter, sizes) for sizes in choices for shorter in sweeps)


def _longest_link(sweep: Sweep) -> float:
    """The longest distance within a moving link, counting the travel in its slots."""
    linkage, lengths = sweep.linkage, []
    for link in linkage.chain.hinges:
        points = [linkage.joints[joint] for joint in linkage.chain.links[link]]
        points += [end for slide, ends in sweep.travels.items() if slide.link == link for end in ends]
        lengths += [abs(first - second) for first, second in combinations(points, 2)]
    return max(lengths)


def _require_precision(linkage: Linkage, sizes: Sizes) -> None:
    if max(map(abs, linkage.joints.values())) > FARTHEST_IN_PINS * sizes.pin_diameter:
        cause = f"they are too far from the origin to draw pins of {sizes.pin_diameter:g} there"
        raise input_error("joints", f"{cause}. Move the linkage nearer to it")
