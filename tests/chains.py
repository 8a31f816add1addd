"""Random linkages of any dyads, and a way to move them that shares nothing with the product's.

It treats every link as a free body, and solves all the pins and slides at once by Newton's method, in small steps.
"""

import cmath
import math

import numpy as np

KINDS = ("RRR", "RRP", "RPR")


def random_linkage(seed, kinds):
    """A document with one dyad of each given kind, each hung on two random links, at least one of them the newest."""
    rng = np.random.default_rng([seed, *map(KINDS.index, kinds)])
    joints = {"crank_pivot": 0j, "crank_pin": cmath.rect(1, rng.uniform(0, math.tau))}
    links, slides = {"ground": ["crank_pivot"], "crank": ["crank_pivot", "crank_pin"]}, []

    def new_joint(name, link=None, near=None):
        base = joints[links[link][0]] if near is None else near
        reach = rng.uniform(0.5, 1.5) if link == "crank" else rng.uniform(2, 5)
        joints[name] = base + cmath.rect(reach, rng.uniform(0, math.tau))
        links.get(link, []).append(name)
        return name

    for number, kind in enumerate(kinds):
        *older, newest = links
        first, second = rng.permutation([newest, rng.choice(older)]).tolist()
        hinge, other = new_joint(f"hinge {number}", first), f"joint {number}"
        if kind == "RRR":
            far = new_joint(f"far {number}", second)
            gap = joints[far] - joints[hinge]
            joints[other] = joints[hinge] + gap * complex(
                rng.uniform(0.3, 0.7), rng.choice([-1, 1]) * rng.uniform(0.4, 1)
            )
            links |= {f"rocker {number}": [far, other], f"link {number}": [hinge, other]}
            continue
        new_joint(other, near=joints[hinge]) if kind == "RRP" else new_joint(other, second)
        links[f"link {number}"] = [hinge, other] if kind == "RRP" else [hinge]
        angle = math.degrees(cmath.phase(joints[other] - joints[hinge])) + rng.uniform(-30, 30) + 180 * rng.integers(2)
        slides.append({"joint": other, "link": second if kind == "RRP" else f"link {number}", "angle_deg": angle})
    new_joint("tracer", f"link {len(kinds) - 1}")
    points = {name: [joint.real, joint.imag] for name, joint in joints.items()}
    return {"mechanism": "custom", "joints": points, "links": links, "slides": slides}


def follow(document, turns):
    """Each joint's positions with the crank turned by each of `turns`, which start near 0 and are close together."""
    drawn = {name: complex(*point) for name, point in document["joints"].items()}
    links = document["links"]
    free = [link for link in links if link not in ("ground", "crank")]

    def frames(state, turn):
        spin, pivot = cmath.rect(1, turn), drawn["crank_pivot"]
        moving = {
            link: (complex(x, y), cmath.rect(1, angle))
            for link, (x, y, angle) in zip(free, state.reshape(-1, 3), strict=True)
        }
        return {"ground": (0, 1), "crank": (pivot - spin * pivot, spin)} | moving

    def places(frame):
        found = {}
        for link, names in links.items():
            for name in names:
                found.setdefault(name, []).append(frame[link][0] + frame[link][1] * drawn[name])
        return found

    def gaps(state, turn):
        frame = frames(state, turn)
        found = places(frame)
        pins = [other - first for first, *others in found.values() for other in others]
        off_line = []
        for slide in document.get("slides", []):
            (shift, spin), line = frame[slide["link"]], cmath.rect(1, math.radians(slide["angle_deg"]))
            off_line.append((((found[slide["joint"]][0] - shift) / spin - drawn[slide["joint"]]) / line).imag)
        return np.array([*np.real(pins), *np.imag(pins), *off_line])

    state, paths = np.zeros(3 * len(free)), {name: [] for name in drawn}
    for turn in turns:
        for _ in range(30):
            if np.abs(error := gaps(state, turn)).max() < 1e-13:
                break
            jacobian = np.array([gaps(state + 1e-7 * nudge, turn) - error for nudge in np.eye(len(state))]).T / 1e-7
            state = state - np.linalg.lstsq(jacobian, error)[0]
        for name, found in places(frames(state, turn)).items():
            paths[name].append(found[0])
    return {name: np.array(path) for name, path in paths.items()}
