"""Stacks the links, and gathers all the parts into one document."""

from collections.abc import Iterator
from itertools import combinations

from linkwright.linkages import Linkage, fields_of, read_linkage
from linkwright.linkages.editing import contradictions
from linkwright.models.base import input_error
from linkwright.models.build import Build, BuildRequest, Sizes
from linkwright.workshop.choosing import best_fitting, sweeps_to_try
from linkwright.workshop.drive import Drive, motor_sizes
from linkwright.workshop.fitting import Fitting
from linkwright.workshop.frame import Frame
from linkwright.workshop.listing import advice, parts_list
from linkwright.workshop.pieces import blocks_of, parts_of
from linkwright.workshop.pins import pins_of, post_pins
from linkwright.workshop.remedies import cannot_be_stacked
from linkwright.workshop.stock import beyond_stock, likely_units, require_sound, sizes_to_try
from linkwright.workshop.sweep import Sweep

FARTHEST_IN_PINS = 1e9  # from the origin, which leaves an outline digits enough


def assemble(request: BuildRequest) -> Build:
    linkage = read_linkage(request)
    notes = list(contradictions(linkage, request.lengths, request.dimensions))
    linkage = linkage.transformed(request.scale_by) if request.scale_by else linkage
    sweeps = sweeps_to_try(linkage, request)
    longest = _longest_link(sweeps[0])
    units = request.units or ("mm" if request.pin_diameter or request.link_width else likely_units(longest))
    given = motor_sizes(request, units) | request.given_sizes()
    choices = sizes_to_try(given, units, longest, has_obstacles=bool(request.keep_out))
    require_sound(choices[0], longest)
    _require_precision(linkage, choices[-1])
    fitting = best_fitting(sweeps, choices, request)
    if fitting is None:
        thinnest = Fitting(sweeps[-1], choices[-1], has_arm=not sweeps[-1].arm_is_optional)
        raise cannot_be_stacked(thinnest, request, given, units, longest)

    stack = fitting.stack()
    layering, drive = stack.layering, Drive(request, fitting, stack.layering, units)
    frame = Frame(fitting, stack, drive.pattern)
    build = Build(
        **fields_of(linkage),
        units=units,
        sizes=fitting.sizes,
        stroke_deg=fitting.sweep.stroke_deg,
        layers=layering.count,
        parts=parts_of(fitting, stack, drive),
        mounts=dict(layering.mounts),
        plates=frame.plates,
        blocks=list(blocks_of(fitting, stack)),
        pins=list(pins_of(fitting, layering, drive.standing_out)),
        posts=post_pins(frame.posts, layering, fitting.sizes),
        parts_list=[],
        notes=notes,
    )
    build.parts_list += parts_list(build)
    intrusions = [*(words for link, words in fitting.intrusions if link != "ground"), *frame.intrusions()]
    build.notes += intrusions
    if not request.units:
        build.notes.append(f"No units were given, so lengths are taken to be in {units}.")
    if remark := beyond_stock(fitting.sizes, units, longest):
        build.notes.append(f"{remark}.")
    build.notes += _compromises(build, fitting, Fitting(sweeps[0], choices[0]))
    if request.keep_out and not intrusions:
        build.notes.append("Every part keeps out of the obstacles, but for what they let in.")
    if not layering.is_least:
        build.notes.append("There are too many links to try every stack, so one with fewer layers may exist.")
    build.notes += [*advice(build), *drive.notes()]
    return build


def _compromises(build: Build, fitting: Fitting, wanted: Fitting) -> Iterator[str]:
    are_in_the_way = len(wanted.intrusions) > len(fitting.intrusions)
    fault = "do not clear the obstacles" if are_in_the_way else "cannot be stacked"
    if fitting.sizes != wanted.sizes:
        width = f"{wanted.sizes.link_width:g} {build.units}"
        yield f"Bars {width} wide would suit this linkage, but {fault}, so these are narrower."
    if build.stroke_deg and not wanted.sweep.stroke:
        yield f"The crank could go round, but over a whole turn the parts {fault}."
    if not fitting.has_arm:
        yield f"An arm to the tracer would be in the way, so {fitting.chain.carrier!r} has none."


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
