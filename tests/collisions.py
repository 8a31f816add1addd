"""Drives built parts through their motion and says what collides. It reads a build's JSON, and shares no code with
the product: every link is a free body, and Newton's method closes all the pins and slides at once.
"""

import math
from itertools import combinations, product

import numpy as np
import shapely

TRACKING_STEPS, POSES_IN_A_STEP = 90, 6
LARGEST_MOVE = 0.15  # of a link in one step, in radians or in sizes of the linkage


def points(pairs):
    return np.array([complex(*pair) for pair in pairs])


class Mechanism:
    def __init__(self, build):
        self.build, self.drawn = build, {name: complex(*at) for name, at in build["joints"].items()}
        self.free = [link for link in build["links"] if link not in ("ground", "crank")]
        self.pivot = self.drawn["crank_pivot"]
        self.size = max(abs(at - self.pivot) for at in self.drawn.values())
        self.holders = {joint: [link for link, on in build["links"].items() if joint in on] for joint in self.drawn}

    def frames(self, states, turns):
        """For each link, a shift and a turn about the crank's pivot."""
        zero = np.zeros(states.shape[:-1])
        found = {"ground": (zero, zero + 1), "crank": (zero, np.exp(1j * (zero + turns)))}
        for index, link in enumerate(self.free):
            x, y, angle = (states[..., 3 * index + part] for part in range(3))
            found[link] = self.size * (x + 1j * y), np.exp(1j * angle)
        return found

    def carry(self, frame, drawn):
        return self.pivot + frame[0] + frame[1] * (drawn - self.pivot)

    def misfits(self, states, turns):
        frames, rows = self.frames(states, turns), []
        for joint, (first, *others) in self.holders.items():
            for other in others:
                gap = self.carry(frames[first], self.drawn[joint]) - self.carry(frames[other], self.drawn[joint])
                rows += [] if {first, other} == {"ground", "crank"} else [gap.real, gap.imag]
        for slide in self.build["slides"]:
            at, guide = self.drawn[slide["joint"]], frames[slide["link"]]
            gap = self.carry(frames[self.holders[slide["joint"]][0]], at) - self.carry(guide, at)
            rows.append((gap / guide[1] * np.exp(-1j * math.radians(slide["angle_deg"]))).imag)
        return np.stack(rows, axis=-1) / self.size

    def close(self, states, turns):
        nudges = 1e-7 * np.vstack([np.zeros(states.shape[1]), np.eye(states.shape[1])])
        for _ in range(40):
            misfits = self.misfits(states[:, None] + nudges, turns[:, None])
            if np.abs(misfits[:, 0]).max() < 1e-9:
                return states
            jacobians = (misfits[:, 1:] - misfits[:, :1]).transpose(0, 2, 1) / 1e-7
            states = states - np.linalg.solve(jacobians, misfits[:, 0, :, None])[..., 0]
        return None

    def drive(self, turn):
        """The states and the crank's turns, from the drawn pose on. The steps shrink where the links move fast."""
        shares, track, step = [0.0], [np.zeros(3 * len(self.free))], 1 / TRACKING_STEPS
        while shares[-1] < 1:
            share = min(shares[-1] + step, 1)
            state = self.close(track[-1][None], np.array([share * turn]))
            if state is None or np.abs(state[0] - track[-1]).max() > LARGEST_MOVE:
                step /= 2
                assert step > 1e-9, "the loops do not close"
                continue
            shares.append(share)
            track.append(state[0])
            step = min(1.5 * step, 1 / TRACKING_STEPS)
        known = np.arange(len(track))
        between = np.linspace(0, known[-1], POSES_IN_A_STEP * known[-1] + 1)
        guesses = np.column_stack([np.interp(between, known, column) for column in np.array(track).T])
        turns = turn * np.interp(between, known, shares)
        return self.close(guesses, turns), turns

    def motion(self):
        start = math.degrees(np.angle(self.drawn["crank_pin"] - self.pivot))
        ends = [math.radians(end - start) for end in self.build["stroke_deg"] or [start + 360]]
        runs = [self.drive(end) for end in ends if abs(end) > 1e-9]
        return self.frames(*(np.concatenate(arrays) for arrays in zip(*runs, strict=True)))


def collisions(build):
    """In words. Besides what meets in a layer, it finds pins that miss their holes, and holes that break out."""
    mechanism, sizes = Mechanism(build), build["sizes"]
    frames, faults = mechanism.motion(), []
    pieces = [(part["link"], part) for part in build["parts"]] + [("ground", plate) for plate in build["plates"]]
    rods = build["pins"] + build["posts"]
    carriers = [mechanism.holders[pin["name"]][0] for pin in build["pins"]] + ["ground"] * len(build["posts"])
    paths = [mechanism.carry(frames[link], complex(*rod["at"])) for rod, link in zip(rods, carriers, strict=True)]

    def seen_from(link, path):
        shift, turn = (part.reshape(-1, *[1] * (path.ndim - 1)) for part in frames[link])
        return mechanism.pivot + (path - mechanism.pivot - shift) / turn

    def swept(link, polygon):
        return mechanism.carry([part[:, None] for part in frames[link]], points(polygon))

    def shapes(make, path):
        return make(np.stack([path.real, path.imag], axis=-1))

    def solid(piece):
        polygon = shapely.Polygon(piece["outline"], list(piece["slots"].values()))
        shapely.prepare(polygon)
        return polygon

    for (link, piece), (other, second) in combinations(pieces, 2):
        if piece["layer"] == second["layer"]:
            passing = shapes(shapely.polygons, seen_from(link, swept(other, second["outline"])))
            if shapely.dwithin(solid(piece), passing, 0.999 * sizes["clearance"]).any():
                faults.append(f"{link} meets {other}")

    for link, piece in pieces:
        faults += [f"{link} {fault}" for fault in _flaws(piece, sizes)]
        for rod, path in zip(rods, paths, strict=True):
            local, name = seen_from(link, path), rod["name"]
            passes = rod["layers"][0] <= piece["layer"] <= rod["layers"][1]
            holes = points([*piece["holes"].values(), *piece["fixing_holes"]])
            is_in_a_hole = np.abs(local[:, None] - holes).max(axis=0).min(initial=math.inf) < 1e-6 * mechanism.size
            if name in piece["slots"] or is_in_a_hole:
                if not passes or piece["layer"] in rod["spacers"]:
                    faults.append(f"the pin {name} does not hold {link}")
            elif passes:
                room = sizes["spacer_diameter"] / 2 + 0.999 * sizes["clearance"]
                if shapely.dwithin(solid(piece), shapes(shapely.points, local), room).any():
                    faults.append(f"{link} meets the pin {name}")
                if piece["layer"] not in rod["spacers"] and not _has_a_holder(pieces, rod, piece["layer"]):
                    faults.append(f"the pin {name} is bare in layer {piece['layer']}")

    for (rod, path), (other, other_path) in combinations(zip(rods, paths, strict=True), 2):
        overlap = max(rod["layers"][0], other["layers"][0]) <= min(rod["layers"][1], other["layers"][1])
        if overlap and np.abs(path - other_path).min() <= sizes["spacer_diameter"]:
            faults.append(f"the washers of {rod['name']} meet those of {other['name']}")

    blocks = {(block["joint"], block["link"]): block for block in build["blocks"]}
    for slide in build["slides"]:
        joint, link, block = slide["joint"], slide["link"], blocks[slide["joint"], slide["link"]]
        (guide,) = [piece for name, piece in pieces if name == link and joint in piece["slots"]]
        centres = seen_from(link, mechanism.carry(frames[mechanism.holders[joint][0]], mechanism.drawn[joint]))
        places = shapes(shapely.polygons, centres[:, None] + points(block["outline"]) - mechanism.drawn[joint])
        slot = shapely.Polygon(guide["slots"][joint])
        shapely.prepare(slot)
        if block["layer"] != guide["layer"] or not shapely.contains(slot, places).all():
            faults.append(f"the block on {joint} leaves its slot")

    for joint, links in mechanism.holders.items():
        drilled = [link for link, piece in pieces if joint in piece["holes"]]
        if len(links) > 1 and (sorted(drilled) != sorted(links) or joint not in [pin["name"] for pin in build["pins"]]):
            faults.append(f"nothing joins {links} at {joint}")
    return faults


def intrusions(build, keep_out):
    """Every part, pin and body that comes nearer to an obstacle than it may, as its name and the obstacle's number."""
    mechanism, sizes, found = Mechanism(build), build["sizes"], set()
    frames, slack = mechanism.motion(), 1e-3 * mechanism.size
    things = [(part["link"], part["link"], shapely.Polygon(part["outline"]), ()) for part in build["parts"]]
    for plate in build["plates"]:
        things.append((f"{plate['side']} plate", "ground", shapely.Polygon(plate["outline"], plate["windows"]), ()))
    for body in build.get("bodies", ()):
        things.append((f"body on {body['link']}", body["link"], shapely.Polygon(body["outline"]), [body["link"]]))
    for pin in build["pins"] + build["posts"]:
        washer = shapely.Point(pin["at"]).buffer(sizes["spacer_diameter"] / 2)
        things.append((pin["name"], mechanism.holders.get(pin["name"], ["ground"])[0], washer, [pin["name"]]))
    for number, entry in enumerate(keep_out, 1):
        obstacle = entry if isinstance(entry, dict) else {"outline": entry}
        admitted, region = obstacle.get("except", []), shapely.Polygon(obstacle["outline"])
        region = region.buffer(obstacle.get("clearance", 0) - slack)
        shapely.prepare(region)
        for name, link, shape, aliases in things:
            if name == link:
                for ends in product(set(admitted) & set(build["links"][link]), build["links"][link]):
                    bar = shapely.MultiPoint([build["joints"][end] for end in ends]).convex_hull
                    shape -= bar.buffer(0.505 * sizes["link_width"])
            if link == "ground":
                places = [shape]
            else:
                turned = [part[:, None] for part in frames[link]]
                rings = [points(each.exterior.coords) for each in shapely.get_parts(shape) if not each.is_empty]
                paths = [mechanism.carry(turned, ring) for ring in rings]
                places = [
                    each for path in paths for each in shapely.polygons(np.stack([path.real, path.imag], axis=-1))
                ]
            if set(aliases).isdisjoint(admitted) and shapely.intersects(region, places).any():
                found.add((name, number))
    return found


def _has_a_holder(pieces, rod, layer):
    return any(piece["layer"] == layer and rod["name"] in {*piece["holes"], *piece["slots"]} for _, piece in pieces)


def _flaws(piece, sizes):
    outline, radius = shapely.Polygon(piece["outline"]), (sizes["pin_diameter"] + sizes["fit"]) / 2
    holes = [at for joint, at in piece["holes"].items() if joint not in piece["shaped_holes"]] + piece["fixing_holes"]
    cuts = [shapely.Point(hole).buffer(radius) for hole in holes]
    cuts += [shapely.Point(screw["centre"]).buffer(screw["diameter"] / 2) for screw in piece["mounting_holes"]]
    cuts += map(shapely.Polygon, [*piece["slots"].values(), *piece["shaped_holes"].values(), *piece["windows"]])
    if not outline.is_valid:
        yield "has no sound outline"
    if not all(outline.contains_properly(cut) for cut in cuts):
        yield "has a hole or a slot that breaks out"
    if any(first.intersects(second) for first, second in combinations(cuts, 2)):
        yield "has holes or slots that run into each other"
