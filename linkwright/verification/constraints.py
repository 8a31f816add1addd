"""One check for each constraint. It yields the constraint's name, and what breaks it, for each fault that it finds."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise
from operator import sub

import numpy as np

from linkwright.geometry import off_segment
from linkwright.linkages.bodies import SLIDE_SPACING, SLOT_OVERRUN, Patch
from linkwright.linkages.families import fixed_directions, has_given_ground
from linkwright.linkages.obstacles import bodies_of, intruder, line_enters
from linkwright.linkages.scanning import STEP, crank_angles
from linkwright.linkages.stacking import CLEARANCE_SHARE, find_stack, obstructions
from linkwright.models.base import closed
from linkwright.models.constraints import RULES
from linkwright.models.design import QUANTITIES
from linkwright.verification.trial import SLACK, Trial

LEAST_STEPS_BETWEEN_TARGETS = 16
MOST_TRAVEL = 2 * math.tau
OVERSHOOT_ON_A_GRID = 9e-6
"""The share of a stroke by which the output may pass its ends, because no round lengths give a time ratio exactly."""

Faults = Iterator[tuple[str, str]]


def faults_of(trial: Trial) -> Faults:
    for check in (_crank_travel, _timing, _lengths, _grid, _boxes, _slide_directions, _transmission_angle):
        yield from check(trial)
    if np.abs(np.diff(trial.angles)).sum() > MOST_TRAVEL:
        return  # the targets are out of order, which says enough
    moving = (
        _tolerances,
        _stroke_ends,
        _struts,
        _input,
        _envelope,
        _keep_out,
        _spacing,
        _detour,
        _coupler_turn,
        _stack,
    )
    for check in (*moving, _quantities) if trial.assembles else (_assembly,):
        yield from check(trial)


def _assembly(trial: Trial) -> Faults:
    if trial.problem.whole_turn:
        yield "full_rotation" if trial.constraints.full_rotation else "closed", "the crank cannot make a whole turn"
    else:
        angles = np.linspace(*trial.stroke, 3601)
        jam = angles[np.minimum(trial.linkage.poses(angles).greatest_cosines(), 1).argmax()]
        target = 1 + sum(trial.sense * (jam - angle) >= 0 for angle in trial.angles[:-1])
        yield "assembly", f"it jams at a crank angle of {math.degrees(jam):.4g}°, before target {target}"


def _crank_travel(trial: Trial) -> Faults:
    if trial.assembles and abs(math.remainder(trial.stroke[0] - trial.linkage.start, math.tau)) > SLACK:
        yield "assembly", "the joints are not drawn at the first crank angle"
    if trial.angles != sorted(trial.angles, reverse=trial.sense < 0) or abs(trial.sweep) > math.tau + SLACK:
        yield "order", "the targets are not passed in order within one turn"
    if trial.constraints.direction == ("cw" if trial.sense > 0 else "ccw"):
        yield "direction", "the crank turns the wrong way"
    low, high = trial.constraints.crank_sweep_deg or (0, math.inf)
    if not math.radians(low) - SLACK <= abs(trial.sweep) <= math.radians(high) + SLACK:
        yield "crank_sweep_deg", f"the crank sweeps {math.degrees(abs(trial.sweep)):.4g} degrees"


def _timing(trial: Trial) -> Faults:
    if timing := trial.problem.crank_timing:
        wanted, angles = list(map(math.radians, timing.given.values())), [trial.angles[index] for index in timing.given]
        if timing.reference == "free":
            wanted = [angles[0] + trial.sense * abs(angle - wanted[0]) for angle in wanted]
        elif timing.reference == "ground":
            zero = trial.linkage.ground_angle
            wanted = [angle + zero for angle in wanted]
        if any(abs(math.remainder(lag, math.tau)) > SLACK for lag in map(sub, angles, wanted)):
            yield "timing", "the prescribed crank angles are not kept"


def _lengths(trial: Trial) -> Faults:
    lengths, constraints, slack = trial.linkage.lengths, trial.constraints, trial.slack
    bounds = constraints.lengths.of(trial.linkage.named_pairs) if constraints.lengths else {}
    for name, pair in trial.linkage.named_pairs.items():
        low, high = bounds.pop(pair, (0, math.inf))
        if not low - slack <= lengths[name] <= high + slack:
            limit = f"must be {low:.4g} at least" if lengths[name] < low else f"may be {high:.4g} at most"
            yield f"lengths.{name}", f"the {name} is {trial.written(lengths[name])} long, and {limit}"
    longest, shortest = max(lengths.values()), trial.linkage.shortest_link
    if longest > (constraints.max_length or math.inf) + slack:
        yield (
            "max_length",
            f"the longest length is {trial.written(longest)}, and may be {constraints.max_length:.4g} at most",
        )
    distance = math.inf if (pivot := trial.linkage.output_pivot) is None else abs(pivot - trial.linkage.pivot)
    if constraints.max_relative_length and longest > constraints.max_relative_length * distance + slack:
        yield "max_relative_length", f"a length is {trial.written(longest)}, and the pivots are {distance:.4g} apart"
    if longest / (constraints.max_length_ratio or math.inf) > shortest + slack:
        yield "max_length_ratio", f"the lengths run from {shortest:.4g} to {trial.written(longest)}"
    if constraints.crank_shortest and lengths["crank"] > shortest + slack:
        yield "crank_shortest", "another link is shorter than the crank"


def _grid(trial: Trial) -> Faults:
    if step := trial.constraints.round_to:
        links = trial.linkage.dimensions()
        if has_given_ground(trial.problem, trial.linkage.chain):
            del links["ground"]
        figures = ((link, figure) for link, holes in links.items() for hole in holes.values() for figure in hole)
        for link, figure in figures:
            if abs(math.remainder(figure, step)) > trial.slack:
                yield "round_to", f"the {link} has the dimension {abs(figure):.6g}, which is no multiple of {step:g}"


def _quantities(trial: Trial) -> Faults:
    for name, rule in RULES.items():
        if rule.bounds and (most := getattr(trial.constraints, name)):
            value, (label, unit) = trial.quantity(rule.bounds), QUANTITIES[rule.bounds]
            if value > most + (trial.slack if unit == "length" else SLACK * most):
                yield name, f"the {label} is {trial.written(value, unit)}, and may be {most:g} at most"


def _boxes(trial: Trial) -> Faults:
    chain = trial.linkage.chain
    for joint, place in trial.linkage.joints.items():
        boxes = trial.constraints.boxes_of(joint, joint in chain.links["ground"], joint == chain.output_pivot)
        for name, box in boxes.items():
            if abs(box.nearest(place) - place) > trial.slack:
                yield name, f"the joint {joint} is outside its box"


def _slide_directions(trial: Trial) -> Faults:
    angles = dict(zip(trial.linkage.chain.slides, trial.linkage.slide_angles_deg, strict=True))
    for slide, (wanted, period) in fixed_directions(trial.problem, trial.linkage.chain).items():
        if abs(math.remainder(angles[slide] - wanted, period)) > math.degrees(SLACK):
            yield "guide_angle_deg", f"{slide.joint} slides at {angles[slide]:.4g}°, and must slide at {wanted:g}°"


def _tolerances(trial: Trial) -> Faults:
    if trial.problem.tolerances:
        misses, tolerances = trial.measure.misses, trial.problem.tolerance_list
        worst = int(np.argmax(misses - tolerances))
        if misses[worst] > tolerances[worst] + (math.degrees(SLACK) if trial.problem.output_turns else trial.slack):
            which = f"the {trial.problem.task}" if trial.problem.task in ("line", "stroke") else f"target {worst + 1}"
            yield "tolerances", f"{which} is missed by {misses[worst]:.4g}, and its tolerance is {tolerances[worst]:g}"
        limits = map(max, pairwise([*tolerances, tolerances[0]]))
        for number, (stray, most) in enumerate(zip(trial.measure.strays, limits, strict=False), start=1):
            if 0 < most < stray - trial.slack:
                yield "tolerances", f"the tracer strays by {stray:.4g} after target {number}, and may by {most:g}"
                break


def _stroke_ends(trial: Trial) -> Faults:
    if trial.problem.task == "stroke":
        turn = crank_angles(trial.stroke[0], trial.stroke[0] + trial.sense * math.tau)
        outputs = trial.linkage.outputs_at(np.append(trial.angles, turn))
        overshoot = OVERSHOOT_ON_A_GRID if trial.constraints.round_to else SLACK
        if np.ptp(outputs) > abs(outputs[1] - outputs[0]) * (1 + overshoot):
            yield "time_ratio", "the output does not turn back where the time ratio asks"


def _keep_out(trial: Trial) -> Faults:
    obstacles, linkage = trial.constraints.obstacles, trial.linkage
    bodies = bodies_of(linkage, trial.cycle_poses, trial.constraints.link_width or 0) if obstacles else []
    for number, obstacle in enumerate(obstacles, start=1):
        if body := intruder(linkage, trial.cycle_poses, bodies, obstacle, trial.slack):
            verb = f"comes within {trial.written(obstacle.clearance)} of" if obstacle.clearance else "enters"
            yield "keep_out", f"{body.name} {verb} obstacle {number}"


def _struts(trial: Trial) -> Faults:
    for name, strut in trial.linkage.struts.items():
        lengths, longest = strut.length.lengths(trial.cycle_poses), strut.closed + strut.stroke
        if lengths.min() < strut.closed - trial.slack or lengths.max() > longest + trial.slack:
            reach = f"from {lengths.min():.5g} to {trial.written(lengths.max())}"
            yield "struts", f"{name} runs {reach}, and its stroke from {strut.closed:g} to {longest:g}"
        low, high = wanted.forces if (wanted := (trial.problem.struts or {}).get(name)) else (strut.force, strut.force)
        if not low <= strut.force <= high:
            yield "struts", f"{name} pushes with {strut.force:.4g} N, and may with {low:g} to {high:g}"
        end, base = map(trial.cycle_poses.path, strut.length.parts)
        for number, obstacle in enumerate(trial.constraints.obstacles, start=1):
            if {name, *strut.length.parts}.isdisjoint(obstacle.admits) and line_enters(
                end, base, obstacle, trial.slack
            ):
                yield "keep_out", f"the strut {name} enters obstacle {number}"


def _input(trial: Trial) -> Faults:
    problem = trial.problem
    if problem.has_other_input and not trial.run.moves_one_way:
        yield "input", "the input turns back on the way"
    for index, wanted in enumerate((problem.timing and problem.timing.input_values) or ()):
        if wanted and abs((length := trial.run.target_values[index]) - wanted) > trial.slack:
            yield "timing", f"{problem.input} is {trial.written(length)} long at target {index + 1}, and not {wanted:g}"
            break


def _spacing(trial: Trial) -> Faults:
    """The holes and the slots of each link need room between them."""
    width, linkage = trial.constraints.link_width or 0, trial.linkage
    for link, joints in linkage.chain.links.items() if width else ():
        holes = [joint for joint in joints if joint in linkage.chain.pin_holders]
        for first, second in combinations(holes, 2):
            if (gap := abs(linkage.joints[first] - linkage.joints[second])) < width - trial.slack:
                yield "link_width", f"the holes {first} and {second} are only {trial.written(gap)} apart"
        openings = {joint: Patch((linkage.joints[joint],), 0) for joint in holes}
        for slide in (slide for slide in linkage.chain.slides if slide.link == link):
            slot = Patch(linkage.travel_in(slide, trial.cycle_poses), 0)
            for joint, other in openings.items():
                if (gap := slot.gap_to(other)) < SLIDE_SPACING * width - trial.slack:
                    yield "link_width", f"{slide.joint}'s slot comes within {trial.written(gap)} of {joint}"
            openings[slide.joint] = Patch(slot.points, SLOT_OVERRUN * width)


def _transmission_angle(trial: Trial) -> Faults:
    if trial.transmission < math.radians(trial.constraints.min_transmission_angle_deg or 0) - SLACK:
        degrees = math.degrees(trial.transmission)
        yield "min_transmission_angle_deg", f"the transmission angle falls to {degrees:.4g} degrees"


def _envelope(trial: Trial) -> Faults:
    if box := trial.constraints.envelope:
        points = np.concatenate([*map(trial.cycle_poses.path, trial.linkage.chain.holders)])
        for values, (low, high) in ((points.real, closed(box.x)), (points.imag, closed(box.y))):
            if not (low - trial.slack <= values.min() and values.max() <= high + trial.slack):
                yield "envelope", "a joint leaves the envelope"


def _detour(trial: Trial) -> Faults:
    if (most := trial.constraints.max_detour) and not (share := detour(trial)) <= most * (1 + SLACK):
        yield "max_detour", f"the tracer swings out by {share:.3g} of the distance between two targets"


def detour(trial: Trial) -> float:
    angles, targets = np.array(trial.angles), np.array(trial.problem.targets)
    if trial.problem.closed:
        angles, targets = np.append(angles, angles[0] + trial.sense * math.tau), np.append(targets, targets[0])
    steps = np.maximum(LEAST_STEPS_BETWEEN_TARGETS, np.ceil(np.abs(np.diff(angles)) / STEP)).astype(int)
    stops, stretch = np.append(0, np.cumsum(steps)), np.repeat(np.arange(len(steps)), steps)
    curve = trial.linkage.poses(np.interp(np.arange(stops[-1] + 1), stops, angles)).path("tracer")
    swings = off_segment(curve[:-1], curve[stops[stretch]], curve[stops[stretch + 1]])
    return float((swings / np.maximum(np.abs(np.diff(targets)), trial.size / 10)[stretch]).max())


def coupler_turn(trial: Trial) -> float:
    axes = trial.linkage.carrier_axes(trial.poses_between(*trial.stroke))
    return float(np.angle(axes[1:] / axes[:-1]).sum())


def _coupler_turn(trial: Trial) -> Faults:
    if bounds := trial.constraints.coupler_turn_deg:
        turn = coupler_turn(trial)
        if not math.radians(bounds[0]) - SLACK <= turn <= math.radians(bounds[1]) + SLACK:
            yield "coupler_turn_deg", f"the coupler turns {math.degrees(turn):.4g} degrees"


def _stack(trial: Trial) -> Faults:
    chain = trial.linkage.chain
    if trial.constraints.stackable and len(chain.dyads) != 1 and len(chain.links) > 2:
        clearance = trial.constraints.pin_clearance or CLEARANCE_SHARE * trial.linkage.shortest_link
        width = trial.constraints.link_width or 0
        if not find_stack(chain, obstructions(trial.linkage, trial.cycle_poses, clearance, width, trial.slack)):
            within = f"within {max(clearance, width):.3g} of a pin that passes it"
            yield "stackable", f"in every order of the links, one comes {within}"
