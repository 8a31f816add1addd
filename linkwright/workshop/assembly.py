"""Stacks the links, and gathers all the parts into one document."""

from collections.abc import Iterator

from linkwright.linkages import Linkage, fields_of, read_linkage
from linkwright.linkages.course import NO_END
from linkwright.linkages.editing import contradictions
from linkwright.models.base import input_error
from linkwright.models.build import Build, BuildRequest, Sizes
from linkwright.workshop.choosing import best_fitting, longest_link, sweeps_to_try, units_of
from linkwright.workshop.drive import Drive, motor_sizes
from linkwright.workshop.fitting import Fitting
from linkwright.workshop.frame import Frame
from linkwright.workshop.listing import advice, parts_list
from linkwright.workshop.pieces import blocks_of, parts_of
from linkwright.workshop.pins import pins_of, post_pins
from linkwright.workshop.remedies import cannot_be_stacked
from linkwright.workshop.stock import beyond_stock, require_sound, sizes_to_try
from linkwright.workshop.sweep import Sweep
from linkwright.workshop.weighing import weighed

FARTHEST_IN_PINS = 1e9  # from the origin, which leaves an outline digits enough


def assemble(request: BuildRequest) -> Build:
    linkage = read_linkage(request)
    notes = list(contradictions(linkage, request.lengths, request.dimensions))
    sweeps = sweeps_to_try(linkage, request)
    linkage, longest, units = sweeps[0].linkage, longest_link(sweeps[0]), units_of(request, sweeps[0])
    _require_makeable(sweeps[0])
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
        stroke_deg=fitting.sweep.stroke_deg if linkage.is_cranked else None,
        input_range=None if linkage.is_cranked else fitting.sweep.input_range,
        layers=layering.count,
        parts=parts_of(fitting, stack, drive),
        strut_layers={name: layering.layers[name] for name in linkage.struts} or None,
        mounts=dict(layering.mounts),
        plates=frame.plates,
        blocks=list(blocks_of(fitting, stack)),
        pins=list(pins_of(fitting, layering, drive.standing_out)),
        posts=post_pins(frame.posts, layering, fitting.sizes),
        parts_list=[],
        notes=notes,
    )
    build.parts_list += parts_list(build)
    if request.made_of:
        build.masses = weighed(build, linkage, request.made_of)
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


def _require_makeable(sweep: Sweep) -> None:
    linkage, advice = sweep.linkage, "An analysis and the format mjcf take the linkage as it is"
    for driver, follower, ratio in linkage.gears:
        part = f"the gear, belt or second motor between {driver.written!r} and" if ratio else "the drive that holds"
        raise input_error("gears", f"a build cannot make {part} {follower.written!r}. {advice}")
    if sweep.stroke == sweep.motion.limits and NO_END in sweep.motion.ends and not linkage.input.turns:
        cause = f"nothing ends the travel of {linkage.input.written!r}, so its slots would have no end"
        raise input_error("input", f"{cause}. Give an input_range")


def _compromises(build: Build, fitting: Fitting, wanted: Fitting) -> Iterator[str]:
    are_in_the_way = len(wanted.intrusions) > len(fitting.intrusions)
    fault = "do not clear the obstacles" if are_in_the_way else "cannot be stacked"
    if fitting.sizes != wanted.sizes:
        width = f"{wanted.sizes.link_width:g} {build.units}"
        yield f"Bars {width} wide would suit this linkage, but {fault}, so these are narrower."
    if fitting.sweep.stroke and not wanted.sweep.stroke:
        yield f"The {'input' if build.input else 'crank'} could go round, but over a whole turn the parts {fault}."
    if not fitting.has_arm:
        yield f"An arm to the tracer would be in the way, so {fitting.chain.carrier!r} has none."


def _require_precision(linkage: Linkage, sizes: Sizes) -> None:
    if max(map(abs, linkage.joints.values())) > FARTHEST_IN_PINS * sizes.pin_diameter:
        cause = f"they are too far from the origin to draw pins of {sizes.pin_diameter:g} there"
        raise input_error("joints", f"{cause}. Move the linkage nearer to it")
