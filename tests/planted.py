"""Problems with a known exact answer: targets sampled from a random buildable mechanism.

The four-link kinematics here are circle and line intersections, and share nothing with the product's.
"""

import cmath
import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from linkwright.errors import InputError
from linkwright.linkages import Linkage
from linkwright.models.problem import Problem
from linkwright.search.chains import chains_of
from linkwright.verification import verify

FAMILIES = ("four-bar", "crank-slider", "slotted-link")


@dataclass
class Planted:
    problem: dict
    linkage: Linkage
    crank_angles_deg: list


def _dyad(family, pins, ground, coupler, third, mode):
    """The coupler's directions, with the crank pivot at 0 and the frame along +x."""
    if family == "crank-slider":
        rise = third - pins.imag
        return (mode * np.sqrt(coupler**2 - rise**2) + 1j * rise) / coupler
    span, bearing = np.abs(ground - pins), np.angle(ground - pins)
    if family == "four-bar":
        return np.exp(1j * (bearing + mode * np.arccos((coupler**2 + span**2 - third**2) / (2 * coupler * span))))
    return np.exp(1j * (bearing - np.arctan2(third, mode * np.sqrt(span**2 - third**2))))


def _attempt(rng, family, count, closed, task, timing, constraints):
    ground, coupler, third = rng.uniform(1.2, 6, 3)
    if rng.random() < 0.25:
        ground = rng.uniform(0.2, 0.8)
        coupler, third = rng.uniform(0.5, 2, 2)
    if family != "four-bar":
        third *= rng.uniform(-0.5, 0.5)
    arm = cmath.rect(rng.uniform(0.5, 5), rng.uniform(0, math.tau))
    steps = np.cumsum(np.append(0, rng.uniform(0.6, 1.4, count if closed else count - 1)))
    sweep = math.tau if closed else math.radians(rng.uniform(90, 330))
    angles = rng.uniform(0, math.tau) + rng.choice([-1, 1]) * sweep * (steps / steps[-1])[:count]
    pins = np.exp(1j * angles)
    with np.errstate(invalid="ignore"):
        axes = _dyad(family, pins, ground, coupler, third, rng.choice([-1, 1]))
    if not np.isfinite(axes).all():
        return None

    frame, scale = rng.uniform(0, math.tau), 10 ** rng.uniform(-3, 4)
    turn, origin = cmath.rect(scale, frame), scale * complex(*rng.uniform(-20, 20, 2))
    tracers, far = pins + arm * axes, pins[0] + coupler * axes[0]
    joints, angle = {
        "four-bar": ({"rocker_pin": far, "rocker_pivot": ground}, 0),
        "crank-slider": ({"slider_pin": far}, frame),
        "slotted-link": ({"block_pivot": ground}, frame + np.angle(axes[0])),
    }[family]
    joints |= {"crank_pivot": 0, "crank_pin": pins[0], "tracer": tracers[0]}
    linkage = Linkage.of_family(
        family, {name: complex(origin + turn * at) for name, at in joints.items()}, math.degrees(angle)
    )
    points = [[point.real, point.imag] for point in (origin + turn * tracers).tolist()]
    problem = {"task": task, "mechanism": family, "points": points, "closed": closed, "constraints": constraints}
    if task == "motion":
        problem["orientations_deg"] = (np.degrees(np.angle(axes)) + rng.uniform(0, 360)).tolist()
    if timing:
        zero = {"free": rng.uniform(0, math.tau), "ground": 0, "x-axis": frame}[timing]
        problem["timing"] = {"crank_angles_deg": np.degrees(angles + zero).tolist(), "reference": timing}
    return Planted(problem, linkage, np.degrees(angles + frame).tolist())


def plant(seed, family="four-bar", *, count=None, closed=None, task="path", timing=None, constraints=None):
    rng = np.random.default_rng([seed, FAMILIES.index(family)])
    count = count or int(rng.integers(10, 25))
    closed = bool(rng.integers(2)) if closed is None else closed
    while True:
        planted = _attempt(rng, family, count, closed, task, timing, dict(constraints or {}))
        if planted and verify(Problem.parse(planted.problem), planted.linkage, planted.crank_angles_deg).design:
            return planted


def plant_loops(seed, mechanism="six-bar", *, count=None, closed=None, task="path", timing=None):
    """As `plant`. The joints of a random chain are scattered until they make a good linkage."""
    rng, chains = np.random.default_rng([seed, len(mechanism)]), chains_of(mechanism)
    count = count or int(rng.integers(16, 31))
    closed = bool(rng.integers(2)) if closed is None else closed
    while True:
        chain = chains[rng.integers(len(chains))]
        joints = {name: complex(*rng.uniform(-4, 4, 2)) for name in chain.holders}
        joints |= {"crank_pivot": 0j, "crank_pin": cmath.rect(1, rng.uniform(0, math.tau))}
        linkage = Linkage.of_chain(mechanism, chain, joints, ())
        if not linkage.poses(np.linspace(0, math.tau, 24)).greatest_cosines().max() < math.cos(math.radians(30)):
            continue
        steps = np.cumsum(np.append(0, rng.uniform(0.6, 1.4, count if closed else count - 1)))
        sweep = math.tau if closed else math.radians(rng.uniform(180, 330))
        angles = linkage.start + rng.choice([-1, 1]) * sweep * (steps / steps[-1])[:count]
        tracers, axes = linkage.trace(angles)
        problem = {"task": task, "mechanism": mechanism, "points": np.c_[tracers.real, tracers.imag].tolist()}
        problem |= {"orientations_deg": np.angle(axes, deg=True).tolist()} if task == "motion" else {}
        problem |= {"timing": {"crank_angles_deg": np.degrees(angles).tolist(), "reference": timing}} if timing else {}
        planted = Planted(problem | {"closed": closed}, linkage, np.degrees(angles).tolist())
        if verify(Problem.parse(planted.problem), linkage, planted.crank_angles_deg).design:
            return planted


def its_chain(planted):
    return {"links": {link: list(joints) for link, joints in planted.linkage.chain.links.items()}}


def fixed_pivots(planted):
    mechanism = planted.linkage
    pivots = {"crank_pivot": mechanism.pivot, "output_pivot": mechanism.output_pivot}
    return {name: {"x": [at.real] * 2, "y": [at.imag] * 2} for name, at in pivots.items() if at is not None}


def tight_bounds(planted):
    """Every constraint, drawn closely around the mechanism."""
    mechanism, angles = planted.linkage, np.radians(planted.crank_angles_deg)
    points = np.concatenate(list(mechanism.poses(np.linspace(0, math.tau, 720)).paths().values()))
    axes = mechanism.trace(np.linspace(angles[0], angles[-1], 720))[1]
    turn, sweep = np.degrees(np.angle(axes[1:] / axes[:-1]).sum()), np.degrees(angles[-1] - angles[0])

    def box(inside):
        room = 0.02 * mechanism.crank
        return {axis: [part.min() - room, part.max() + room] for axis, part in (("x", inside.real), ("y", inside.imag))}

    return {
        "direction": "ccw" if sweep > 0 else "cw",
        "lengths": {name: [0.95 * length, 1.02 * length] for name, length in mechanism.lengths.items()},
        "crank_pivot": box(np.array([mechanism.pivot])),
        "output_pivot": mechanism.output_pivot and box(np.array([mechanism.output_pivot])),
        "envelope": box(points),
        "crank_sweep_deg": [abs(sweep) - 2, min(abs(sweep) + 1, 360)],
        "coupler_turn_deg": [turn - 1, turn + 2],
    }


def plant_function(seed, family="four-bar"):
    """The output of a planted mechanism, with its pivots where a function has them by default."""
    for attempt in range(1000):
        planted = plant(1000 * seed + attempt, family, count=9, timing="free")
        given, angles = planted.linkage, np.radians(planted.crank_angles_deg)
        ground = 1 if given.output_pivot is None else (given.output_pivot - given.pivot) / 100
        turn = math.degrees(cmath.phase(ground))
        joints = {name: (at - given.pivot) / ground for name, at in given.joints.items() if name != "tracer"}
        linkage = Linkage.of_family(family, joints, sum(given.slide_angles_deg) - turn)
        field = "output_travels" if family == "crank-slider" else "output_angles_deg"
        problem = {"task": "function", "mechanism": family, field: given.outputs_at(angles).tolist()}
        problem |= {name: planted.problem[name] for name in ("timing", "closed")}
        planted = Planted(problem, linkage, [angle - turn for angle in planted.crank_angles_deg])
        if verify(Problem.parse(problem), linkage, planted.crank_angles_deg).design:
            return planted
    raise AssertionError("no such mechanism is buildable")


def plant_job(seed, family="four-bar"):
    """A path with tolerances, a third of its targets timed, and three triangles close to what the linkage sweeps."""
    planted, rng = plant(seed, family, timing="free"), np.random.default_rng(seed)
    problem, size = planted.problem, Problem.parse(planted.problem).size
    count, angles = len(problem["points"]), problem["timing"]["crank_angles_deg"]
    timed = rng.choice(count, count // 3, replace=False)
    problem["timing"]["crank_angles_deg"] = [angle if index in timed else None for index, angle in enumerate(angles)]
    problem["tolerances"] = [size * 10 ** rng.uniform(-4, -1) if rng.random() < 0.7 else None for _ in angles]
    paths, obstacles = planted.linkage.poses(np.linspace(0, math.tau, 90)).paths(), []
    places = np.concatenate(list(paths.values()))
    reach = 1.0
    while len(obstacles) < 3:
        shift, reach = reach * (rng.normal() + 1j * rng.normal()), 1.05 * reach  # a slot can sweep far past any joint
        corners = rng.choice(places) + 0.4 * size * (shift + np.exp(2j * np.arange(3)))
        polygon = np.c_[corners.real, corners.imag].tolist()
        with suppress(InputError):
            tried = Problem.parse(problem | {"constraints": {"keep_out": [polygon]}})
            obstacles += [polygon] if verify(tried, planted.linkage, planted.crank_angles_deg).design else []
    problem["constraints"] = {"keep_out": obstacles}
    return planted
