"""Problems for the least input force, each made from a random machine that solves it."""

import cmath
import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from linkwright.errors import InputError
from linkwright.linkages import Linkage
from linkwright.linkages.rigs import Rig
from linkwright.models.problem import Problem
from linkwright.search.chains import chains_of
from linkwright.verification import check_problem, verify

DRIVES = ("cylinder", "spring and hand", "motor")
KINDS = [(mechanism, drive) for mechanism in ("lever", "four-bar") for drive in DRIVES[:2]]
KINDS += [("four-bar", "motor"), ("crank-slider", "cylinder"), ("slotted-link", "motor"), ("own", "spring and hand")]
KINDS += [("six-bar", "cylinder"), ("six-bar", "motor"), ("eight-bar", "motor")]


def plant_machine(seed, mechanism, drive):
    """The problem, and the planted design. `own` is a six-bar whose chain is given."""
    rng = np.random.default_rng([seed, len(mechanism), len(drive)])
    while True:
        with suppress(InputError), np.errstate(all="ignore"):
            if planted := _attempt(rng, mechanism, drive):
                return planted


def _attempt(rng, mechanism, drive):
    is_function = mechanism == "lever" or (drive == "cylinder" and mechanism == "four-bar")
    chains = chains_of("six-bar" if mechanism == "own" else mechanism, is_function)
    chain, closed = chains[rng.integers(len(chains))], drive == "motor"
    joints = {name: complex(*rng.uniform(-400, 400, 2)) for name in chain.holders}
    joints |= {"crank_pivot": 0j, "crank_pin": cmath.rect(100 if closed else 300, rng.uniform(0, math.tau))}
    slides = tuple(rng.uniform(0, 360, len(chain.slides)).tolist())
    linkage = Linkage.of_chain("custom" if mechanism == "own" else mechanism, chain, joints, slides)
    count = int(rng.integers(6, 9) if closed else rng.integers(2, 4) if is_function else rng.integers(3, 6))
    sweep = rng.choice([-1, 1]) * (math.tau * (1 - 1 / count) if closed else rng.uniform(0.7, 1.7))
    angles = linkage.start + np.linspace(0, sweep, count)
    poses = linkage.poses(np.linspace(0, math.tau, 48) if closed else np.linspace(angles[0], angles[-1], 24))
    if not poses.greatest_cosines().max() < 0.85:
        return None
    problem = {"units": "mm", "minimise": "input_force", "closed": closed}
    problem["mechanism"] = {"links": dict(chain.links)} if mechanism == "own" else mechanism
    if is_function:
        problem |= {"task": "function", "output_angles_deg": linkage.outputs_at(angles).tolist(), "tolerances": 0.1}
    else:
        path = linkage.poses(angles).path("tracer")
        problem |= {"points": _pairs(path), "tolerances": 0.01 * math.hypot(np.ptp(path.real), np.ptp(path.imag))}
    loaded = "output" if is_function else "coupler"
    centre = np.mean([joints[joint] for joint in chain.links[chain.link_named(loaded)]]) + complex(
        *rng.normal(0, 80, 2)
    )
    problem["masses"] = [{"link": loaded, "kg": rng.uniform(1, 20), "at": _pairs(centre)}]
    boxes = {"crank_pivot": _box(rng, 0j, 0 if is_function else 100)}
    if is_function:
        other = "crank_pin" if mechanism == "lever" else chain.output_pivot
        boxes[other] = _box(rng, joints[other], 0)
    if closed:
        load = {
            "link": loaded,
            "at": _pairs(joints["tracer"]),
            "force": rng.normal(0, 200, 2).tolist(),
            "targets": [1, 3],
        }
        problem |= {"speed_rpm": rng.uniform(30, 300), "link_density": 0.001, "loads": [load]}
    else:
        ends = {"strut_base": complex(*rng.uniform(-500, 500, 2)), "strut_end": complex(*rng.uniform(-250, 250, 2))}
        lengths = np.abs(poses.carried("crank", ends["strut_end"]) - ends["strut_base"])
        strut = {"between": ["ground", "crank"], "closed": 0.95 * lengths.min(), "stroke": 1.2 * np.ptp(lengths)}
        strut |= {} if drive == "cylinder" else {"force": [0, 2000], "progression": 1.3}
        hand = "crank_pin" if is_function else "tracer"
        problem |= {"struts": {"strut": strut}, "input": "strut" if drive == "cylinder" else hand}
        boxes |= {name: _box(rng, end, 150) for name, end in ends.items()}
        linkage = replace(linkage, joints={**linkage.joints, **ends})
    problem["constraints"] = {"joints": boxes}
    check_problem(parsed := Problem.parse(problem))
    forces = [{"strut": force} for force in np.linspace(0, 2000, 21)] if drive == "spring and hand" else [{}]
    rigged = (Rig(parsed, chain).fitted_to(linkage, force) for force in forces)
    if not (first := verify(parsed, next(rigged), np.degrees(angles).tolist()).design):
        return None
    designs = [first, *(verify(parsed, each, np.degrees(angles).tolist()).design for each in rigged)]
    best = min(designs, key=lambda design: design.metric)
    return (problem, best) if len(designs) == 1 or best.metric < first.metric / 2 else None  # a spring must help


def _pairs(points):
    return np.stack([np.real(points), np.imag(points)], axis=-1).tolist()


def _box(rng, inside, most):
    return {
        axis: [at - rng.uniform(0, most), at + rng.uniform(0, most)]
        for axis, at in zip("xy", _pairs(inside), strict=True)
    }
