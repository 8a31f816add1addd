"""Tries parts of given sizes on a moving linkage: what meets what, and whether they can be stacked."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product

from linkwright.linkages import Slide
from linkwright.linkages.bodies import Body, Patch
from linkwright.linkages.layering import Layering, Names, Rules, any_layering, fewest_layers
from linkwright.linkages.obstacles import line_enters
from linkwright.models.build import Sizes
from linkwright.workshop.shapes import link_body, slot_between
from linkwright.workshop.sweep import Sweep

THINNEST_WALL = 0.05  # in link widths, beside a slot in a plate that an obstacle cuts back

Bodies = dict[str, Body]


@dataclass(frozen=True)
class Stack:
    bodies: Bodies
    layering: Layering


class Fitting:
    """A pin counts as wide as its spacers. Two pins need no test of their own, because where they overlap in depth,
    one of them has a holder in the other's way or both have the same holder. A strut counts as a bar that stretches,
    in a layer of its own.
    """

    def __init__(self, sweep: Sweep, sizes: Sizes, has_arm: bool = True) -> None:
        self.sweep, self.sizes, self.linkage, self.has_arm = sweep, sizes, sweep.linkage, has_arm
        self.chain = chain = sweep.linkage.chain
        holders = {**chain.pin_holders, **{joint: {link} for joint, link in self.linkage.mounts.items()}}
        for name, strut in self.linkage.struts.items():
            holders |= {eye: {name, *holders.get(eye, [self.linkage.holder(eye)])} for eye in strut.length.parts}
        self.holders = {pin: links for pin, links in holders.items() if len(links) > 1}
        self.overhangs = {slide: self._overhang(slide) for slide in chain.slides}
        self.slots = {slide: self._slot(slide, overhang) for slide, overhang in self.overhangs.items()}

    def joints_of(self, link: str) -> list[str]:
        return [joint for joint in self.linkage.links[link] if self.has_arm or joint != "tracer"]

    def seat(self, point: complex) -> Patch:
        """The room that a hole needs for its washers."""
        return Patch((point,), self.sizes.spacer_diameter / 2)

    def wall_around(self, room: Patch) -> Patch:
        """The least of a plate that holds a hole or a slot. It is no more than the end of a bar covers there."""
        width = self.sizes.link_width
        if len(room.points) == 1:
            return Patch(room.points, max(room.radius, width / 2))
        return Patch(room.points, max(room.radius + THINNEST_WALL * width, width / 2 - self.sizes.clearance))

    def slots_in(self, link: str) -> dict[str, Patch]:
        return {slide.joint: slot for slide, slot in self.slots.items() if slide.link == link}

    def openings(self, link: str) -> dict[str, Patch]:
        """The room that each pin takes up in a link."""
        pins = [joint for joint in self.linkage.links[link] if joint in self.holders]
        return {pin: self.seat(self.linkage.joints[pin]) for pin in pins} | self.slots_in(link)

    @cached_property
    def intrusions(self) -> list[tuple[str, str]]:
        """What meets an obstacle however the links are shaped: its link, and a sentence."""
        if not self.sweep.zones:
            return []
        mounts = self.openings("ground").items()
        walls = [Body("ground", (self.wall_around(room),), ends=(pin,)) for pin, room in mounts]
        things = [(f"The link {link!r}", self._bars(body)) for link, body in self._bodies(solid=False).items()]
        things += [(f"The body on {body.link!r}", [body]) for body in self.linkage.bodies] + [("A plate", walls)]
        met = [(name, bodies[0].link, zone) for name, bodies in things for zone in self.sweep.zones_met(*bodies)]
        for (name, strut), zone in product(self.linkage.struts.items(), self.sweep.zones):
            (end, base), is_let_in = self.sweep.ends_of(name), {*strut.length.parts} & {*zone.obstacle.admits}
            if not is_let_in and line_enters(base, end, zone.obstacle, zone.slack):
                met.append((f"The strut {name!r}", name, zone))
        return [(link, f"{name} does not clear {zone.name}.") for name, link, zone in met]

    def can_be_stacked(self) -> bool:
        return self._open_layering is not None

    def stack(self) -> Stack:
        """Links are solid if they can all be stacked so. Those in the way of another, or of an obstacle, stay open."""
        bodies, solid = self._bodies(solid=False), self._bodies(solid=True)
        solid |= {link: bodies[link] for link, body in solid.items() if any(self.sweep.zones_met(body))}
        if layering := any_layering(self._rules(solid)):
            return Stack(solid, self._fewest_layers(solid, layering))
        assert self._open_layering
        layering = self._fewest_layers(bodies, self._open_layering)
        for link, body in solid.items():
            layer = layering.layers[link]
            beside = [bodies[other] for other in bodies if other != link and layering.layers[other] == layer]
            passing = [pin for pin, links in self.holders.items() if layer in layering.span(pin, links)]
            beside += [self._pin(pin) for pin in passing if link not in self.holders[pin]]
            if all(self.sweep.gap(body, other) >= self.sizes.clearance for other in beside):
                bodies[link] = body
        return Stack(bodies, layering)

    def obstacle(self) -> str:
        """Why there is no stack. Of all that is in the way, this is the deepest overlap that no order avoids."""
        if self._crowded_links:
            link, (first, second) = self._crowded_links[0]
            return f"in the link {link!r}, the pins {first!r} and {second!r} come too near each other"
        rules = self._rules(self._bodies(solid=False))

        def is_blocked(count: int) -> bool:
            return any_layering(replace(rules, obstructions=rules.obstructions[:count])) is None

        if count := bisect_left(range(len(rules.obstructions)), True, key=is_blocked):
            link, pin = rules.obstructions[count - 1]
            kind = "strut" if link in self.linkage.struts else "link"
            return f"the {kind} {link!r} meets the pin {pin!r}, and no order of the layers avoids every such meeting"
        first, second = rules.crowded_mounts[0]
        return f"in the link 'ground', the pins {first!r} and {second!r} come too near each other to share a plate"

    @cached_property
    def _open_layering(self) -> Layering | None:
        return None if self._crowded_links else any_layering(self._rules(self._bodies(solid=False)))

    @cached_property
    def _crowded_links(self) -> list[tuple[str, Names]]:
        return [(link, pins) for link in self.chain.hinges for pins in self._crowded(link)]

    def _crowded(self, link: str) -> list[Names]:
        pairs = combinations(self.openings(link).items(), 2)
        return [(first, second) for (first, one), (second, other) in pairs if one.gap_to(other) < self.sizes.clearance]

    def _bodies(self, solid: bool) -> Bodies:
        joints = {link: [self.linkage.joints[joint] for joint in self.joints_of(link)] for link in self.chain.hinges}
        return {
            link: link_body(link, points, list(self.slots_in(link).values()), self.sizes, solid)
            for link, points in joints.items()
        }

    def _bars(self, body: Body) -> list[Body]:
        """An open link's patches, each with the joints at its ends, since an obstacle may let those in."""
        joints = [(joint, self.linkage.joints[joint]) for joint in self.joints_of(body.link)]
        ends = [tuple(joint for joint, place in joints if place in patch.points) for patch in body.patches]
        return [Body(body.link, (patch,), ends=names) for patch, names in zip(body.patches, ends, strict=True)]

    def _overhang(self, slide: Slide) -> float:
        """A block is twice as long as it is wide. It is a round roller where a plate has no room for so long a slot."""
        usual = self.sizes.spacer_diameter / 2
        wall = Body("ground", (self.wall_around(self._slot(slide, usual)),), ends=(slide.joint,))
        return 0 if slide.link == "ground" and any(self.sweep.zones_met(wall)) else usual

    def _slot(self, slide: Slide, overhang: float) -> Patch:
        return slot_between(self.sweep.travels[slide], self.linkage.directions[slide], overhang, self.sizes)

    def _pin(self, joint: str) -> Body:
        return Body(self.linkage.holder(joint), (self.seat(self.linkage.joints[joint]),))

    def _rules(self, bodies: Bodies) -> Rules:
        """The obstructions are listed from the deepest overlap on."""
        pins = {pin: self._pin(pin) for pin in self.holders}
        gaps = {
            (link, pin): self.sweep.gap(body, pins[pin])
            for link, body in bodies.items()
            for pin, links in self.holders.items()
            if link not in links
        }
        reach, struts = (self.sizes.link_width + self.sizes.spacer_diameter) / 2, self.linkage.struts
        passed = ((strut, pin) for strut in struts for pin, links in self.holders.items() if strut not in links)
        gaps |= {names: self.sweep.distance_from(*names) - reach for names in passed}
        near = sorted((names for names, gap in gaps.items() if gap < self.sizes.clearance), key=gaps.__getitem__)
        return Rules([*bodies, *struts], self.holders, near, self._crowded("ground"))

    def _fewest_layers(self, bodies: Bodies, start: Layering) -> Layering:
        meeting = [
            (first, second)
            for first, second in combinations([*bodies, *self.linkage.struts], 2)
            if second not in bodies
            or any({first, second} <= links for links in self.holders.values())
            or self.sweep.gap(bodies[first], bodies[second]) < self.sizes.clearance
        ]
        return fewest_layers(self._rules(bodies), meeting, start)
