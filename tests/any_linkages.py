"""Random linkages of every kind that is not just a crank and dyads, with or without masses and loads."""

import cmath
import math

import numpy as np

FIVE_BAR = "ground: o p; crank: o a; second: p b; left: a tracer; right: b tracer"
FIVE_JOINTS = {"o": 0, "a": 4 + 21j, "p": 70, "b": 81 + 15j, "tracer": 38 + 88j}
FOUR_JOINTS = {"o": 0, "a": 5 + 19j, "b": 74 + 60j, "p": 90 - 4j}
SHAPES = {
    "cylinder": (
        FOUR_JOINTS | {"a": 10 + 55j, "tracer": 60 + 110j, "foot": -90 + 10j},
        "ground: o p foot; arm: o a; plate: a b tracer; stay: p b",
        {"input": "ram", "struts": {"ram": ("foot", "a")}},
    ),
    "cylinder between moving links": (
        FOUR_JOINTS | {"a": 10 + 55j, "ram_base": 2 + 10j, "ram_end": 60 + 50j},
        "ground: o p; arm: o a ram_base; plate: a b ram_end; stay: p b",
        {"input": "ram", "struts": {"ram": ("ram_base", "ram_end")}},
    ),
    "slider": (
        {"low": 60, "high": 50j, "tracer": 70 + 45j},
        "ground:; bar: low high tracer",
        {"input": "low", "slides": [("low", "ground", 0), ("high", "ground", 90)]},
    ),
    "motor between moving links": (
        {"o": 0, "axle": 80, "a": 82 + 14j, "p": 25 + 55j, "tracer": -90 + 5j},
        "ground: o p; head: o axle tracer; disc: axle a; stay: a p",
        {"input": ["disc", "head"]},
    ),
    "triad": (
        {"o": 0, "a": 3 + 9j, "b": 66 + 40j, "c": 100 + 54j, "d": 146 + 72j, "p": 92 - 30j, "q": 166 - 18j},
        "ground: o p q; crank: o a; rod: a b; plate: b c d; near: p c; far: q d",
        {},
    ),
    "floating loop": (
        {"o": 0, "a": 12j, "b": 12 + 76j, "c": 50 + 15j, "d": 102 + 92j, "e": 86 + 42j, "p": 138 - 14j},
        "ground: o p; crank: o a; plate: a b c; upper: b d; lower: c e; rocker: p d e",
        {"output": "rocker"},
    ),
    "yoke": (
        {"o": 0, "a": 15 + 18j, "front": 60, "back": 120 + 8j},
        "ground: o; crank: o a; yoke: front back",
        {"slides": [("a", "yoke", 80), ("front", "ground", 0), ("back", "ground", 0)], "output": "front"},
    ),
    "guided ram": (
        {"o": 0, "a": 4 + 20j, "wrist": 90 + 10j, "front": 75 - 15j, "back": 140 - 15j},
        "ground: o; crank: o a; rod: a wrist; ram: wrist front back",
        {"slides": [("front", "ground", 5), ("back", "ground", 5)]},
    ),
    "spare link": (
        FOUR_JOINTS | {"c": 120 + 55j, "tracer": 128 + 12j},
        "ground: o p; crank: o a; rod: a b; s1: p b; s2: b c; s3: c tracer; s4: tracer p; b1: p c; b2: b tracer",
        {},
    ),
    "gears": (FIVE_JOINTS, FIVE_BAR, {"gears": [{"driver": "crank", "follower": "second", "ratio": -2}]}),
    "held input": (FIVE_JOINTS, FIVE_BAR, {"gears": [{"driver": "crank", "follower": "second", "ratio": 0}]}),
    "rack": (
        FIVE_JOINTS,
        "ground: o; crank: o a; left: a tracer; right: b tracer",
        {"slides": [("b", "ground", 10)], "gears": [{"driver": "crank", "follower": "b", "ratio": 0.2}]},
    ),
    "sprung lever": (
        {"o": 0, "a": 40 - 5j, "foot": 10 - 35j, "tracer": 120},
        "ground: o foot; crank: o a tracer",
        {"struts": {"spring": ("foot", "a")}},
    ),
}
CRANK_NAMES = {"o": "crank_pivot", "a": "crank_pin"}


def any_linkage(kind, seed=None):
    """With a seed, its joints are moved by up to 5, and it is turned, scaled and shifted."""
    drawn, text, more = SHAPES[kind]
    rng, links = np.random.default_rng(seed), {}
    name = (lambda joint: CRANK_NAMES.get(joint, joint)) if "crank:" in text else str
    for entry in text.split("; "):
        link, _, held = entry.partition(":")
        links[link] = [name(joint) for joint in held.split()]
    is_random = seed is not None
    turn, scale, shift = (
        (rng.uniform(-180, 180), 10 ** rng.uniform(-1, 1), 300 * rng.normal()) if is_random else (0, 1, 0)
    )
    joints = {
        name(joint): shift + cmath.rect(scale, math.radians(turn)) * (at + is_random * complex(*rng.uniform(-5, 5, 2)))
        for joint, at in drawn.items()
        if any(name(joint) in held for held in links.values())
    }
    document = {"joints": {joint: [at.real, at.imag] for joint, at in joints.items()}, "links": links, **more}
    slides = more.get("slides", ())
    document["slides"] = [{"joint": name(it), "link": link, "angle_deg": deg + turn} for it, link, deg in slides]
    document["struts"] = {}
    for strut, ends in more.get("struts", {}).items():
        length = abs(joints[name(ends[0])] - joints[name(ends[1])])
        spring = {} if strut == more.get("input") else {"force": 40, "progression": 1.4}
        document["struts"][strut] = {"joints": [*map(name, ends)], "closed": 0.85 * length, "stroke": 0.3 * length}
        document["struts"][strut] |= spring
    return document


def loaded(document, seed=0):
    """With a mass and a load on each moving link, and at speed if its input turns."""
    rng, joints = np.random.default_rng(seed), document["joints"]
    size = float(np.ptp(list(joints.values()), axis=0).max())
    masses, loads = [], []
    for link, held in list(document["links"].items())[1:]:
        centre, point = (np.array(joints[held[0]]) + size / 5 * rng.normal(size=(2, 2))).tolist()
        masses.append({"link": link, "kg": rng.uniform(0.2, 2), "at": centre, "inertia": size**2 * rng.uniform(0, 0.1)})
        loads.append(
            {"link": link, "at": point, "force": (20 * rng.normal(size=2)).tolist(), "torque": size * rng.normal()}
        )
    driven = document.get("input", "crank")
    speed = {"speed_rpm": 150} if isinstance(driven, list) or driven in document["links"] else {}
    return document | {"masses": masses, "loads": loads, "units": "mm", **speed}
