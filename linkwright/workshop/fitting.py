"""Tries parts of given sizes on a moving linkage: what meets what, and whether they can be stacked."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from linkwright.linkages.layering import Layering, Names, Rules, any_layering, fewest_layers
from linkwright.models.build import Sizes
from linkwright.workshop.shapes import Body, Patch, link_body, slot_between
from linkwright.workshop.sweep import Sweep

Bodies = dict[str, Body]


@dataclass(frozen=True)
class Stack:
    bodies: Bodies
    layering: Layering


class Fitting:
    """A pin counts as wide as its spacers. Two pins need no test of their own, because where they overlap in depth,
    one of them has a holder in the other's way or both have the same holder.
    """

    def __init__(self, sweep: Sweep, sizes: Sizes) -> None:
        self.sweep, self.sizes, self.linkage = sweep, sizes, sweep.linkage
        self.chain = chain = sweep.linkage.chain
        self.holders = {pin: links for pin, links in chain.pin_holders.items() if len(links) > 1}
        self.slots = {
            slide: slot_between(ends, self.linkage.directions[slide], sizes) for slide, ends in sweep.travels.items()
        }

    def seat(self, point: complex) -> Patch:
        """The room that a hole needs for its washers."""
        return Patch((point,), self.sizes.spacer_diameter / 2)

    def slots_in(self, link: str) -> dict[str, Patch]:
        return {slide.joint: slot for slide, slot in self.slots.items() if slide.link == link}

    def openings(self, link: str) -> dict[str, Patch]:
        """The room that each pin takes up in a link."""
        pins = [joint for joint in self.chain.links[link] if joint in self.holders]
        return {pin: self.seat(self.linkage.joints[pin]) for pin in pins} | self.slots_in(link)

    def can_be_stacked(self) -> bool:
        return self._open_layering is not None

    def stack(self) -> Stack:
        """Links are solid if they can all be stacked so. Otherwise those that would be in the way stay open."""
        solid = self._bodies(solid=True)
        if layering := any_layering(self._rules(solid)):
            return Stack(solid, self._fewest_layers(solid, layering))
        assert self._open_layering
        bodies = self._bodies(solid=False)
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
            return f"the link {link!r} meets the pin {pin!r}, and no order of the layers avoids every such meeting"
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
        joints = {link: [self.linkage.joints[joint] for joint in self.chain.links[link]] for link in self.chain.hinges}
        return {
            link: link_body(link, points, list(self.slots_in(link).values()), self.sizes, solid)
            for link, points in joints.items()
        }

    def _pin(self, joint: str) -> Body:
        return Body(self.chain.holders[joint][0], (self.seat(self.linkage.joints[joint]),))

    def _rules(self, bodies: Bodies) -> Rules:
        """The obstructions are listed from the deepest overlap on."""
        pins = {pin: self._pin(pin) for pin in self.holders}
        gaps = {
            (link, pin): self.sweep.gap(body, pins[pin])
            for link, body in bodies.items()
            for pin, links in self.holders.items()
            if link not in links
        }
        near = sorted((names for names, gap in gaps.items() if gap < self.sizes.clearance), key=gaps.__getitem__)
        return Rules(list(bodies), self.holders, near, self._crowded("ground"))

    def _fewest_layers(self, bodies: Bodies, start: Layering) -> Layering:
        meeting = [
            (first, second)
            for first, second in combinations(bodies, 2)
            if any({first, second} <= links for links in self.holders.values())
            or self.sweep.gap(bodies[first], bodies[second]) < self.sizes.clearance
        ]
        return fewest_layers(self._rules(bodies), meeting, start)
