"""How a machine drives the linkage and takes its output: the shafts, their flats, and a motor on the back plate."""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from linkwright.linkages.bodies import Patch
from linkwright.linkages.layering import Layering
from linkwright.models.base import input_error
from linkwright.models.build import BuildRequest, MotorName, Units
from linkwright.workshop.fitting import Fitting
from linkwright.workshop.stock import MILLIMETRES

DIRECTIONS = 24  # in which a motor is tried
RIM = 2  # millimetres of plate beside each of a motor's holes
FLATS_IN_PINS = (0.02, 1 / 3)  # the least and the greatest depth


class Motor(NamedTuple):
    """In millimetres, with the shaft at the origin."""

    label: str
    screws: Sequence[complex]
    screw_hole: float
    opening: float
    """Its diameter, which clears a stepper's pilot or a servo's round horn."""
    shaft: float = 0
    """A servo has a horn instead."""
    flat: float = 0


def _square(side: float) -> list[complex]:
    return [side / 2 * complex(x, y) for x in (-1, 1) for y in (-1, 1)]


MOTORS: dict[MotorName, Motor] = {
    "nema17": Motor("NEMA 17 motor", _square(31), 3.4, 22.5, shaft=5, flat=0.5),
    "nema23": Motor("NEMA 23 motor", _square(47.14), 5.5, 38.6, shaft=6.35, flat=0.55),
    "standard-servo": Motor("standard servo", [complex(x, y) for x in (-14.25, 34.25) for y in (-5, 5)], 4.5, 22),
    "micro-servo": Motor("micro servo", [-8.5, 19.25], 2.2, 11),
}


class Pattern(NamedTuple):
    """A motor's holes as discs, in the build's unit."""

    opening: Patch
    screws: list[Patch]
    rim: float

    def rooms(self) -> list[Patch]:
        return [Patch(hole.points, hole.radius + self.rim) for hole in (self.opening, *self.screws)]


def motor_sizes(request: BuildRequest, units: Units) -> dict[str, float]:
    """A stepper's shaft is the crank's pin, and all pins are alike."""
    shaft = MOTORS[request.motor].shaft if request.motor else 0
    return {"pin_diameter": float(f"{shaft / MILLIMETRES[units]:.10g}")} if shaft else {}


class Drive:
    def __init__(self, request: BuildRequest, fitting: Fitting, layering: Layering, units: Units) -> None:
        self._fitting, self._layering, self._units, chain = fitting, layering, units, fitting.chain
        self._motor = motor = MOTORS[request.motor] if request.motor else None
        driven = fitting.linkage.input
        if motor and not fitting.linkage.is_cranked:
            raise input_error("motor", f"is placed only on a crank, but the input is {driven.written!r}. Leave it out")
        self.pattern = self._turned_to_fit(motor) if motor else None
        self.flat = self._depth_of_flat(request.shaft_flat)
        pivots = [pin for pin, links in fitting.holders.items() if {*driven.parts, "ground"} <= links]
        self.shafts = {pin: driven.parts[0] for pin in pivots if pin in chain.links["ground"] and driven.turns}
        """The link that turns with each."""
        self.standing_out = set() if motor else set(self.shafts)
        self._output = chain.output_pivot or chain.output
        # A four-link family has an output in name even where its tracer does the work.
        if not self._output or self._output in self.shafts or (fitting.linkage.family and chain.carrier):
            self._output = None
        else:
            self.standing_out.add(self._output)
            self.shafts |= {self._output: chain.output} if chain.output and chain.output_pivot else {}

    def notes(self) -> Iterator[str]:
        if self._output:
            side = self._layering.mounts[self._output]
            yield f"The pin {self._output!r} stands out from the {side} plate, for the machine to take the output from."
        if (driven := self._fitting.linkage.input).turns and "ground" not in driven.parts:
            yield "No mounting is made for the motor that turns {!r} on {!r}.".format(*driven.parts)
        if not (motor := self._motor):
            return
        sizes, units = self._fitting.sizes, self._units
        behind_the_crank = self._layering.layers["crank"] * (sizes.thickness + sizes.gap)
        if motor.shaft:
            yield (
                f"The {motor.label}'s shaft takes the place of the pin 'crank_pivot', so it must be "
                f"{sizes.pin_diameter:g} {units} thick, and end {behind_the_crank + sizes.thickness:g} {units} "
                "in front of the plate's back. Shorten it, or put the motor on spacers. Countersink its screws."
            )
        else:
            yield (
                f"The {motor.label}'s horn takes the place of the pin 'crank_pivot', and may be up to "
                f"{motor.opening - 1:g} mm across. Put the servo on spacers, with the horn's face {behind_the_crank:g} "
                f"{units} in front of the plate's back, and fix the crank to it. Countersink the servo's screws."
            )

    def _depth_of_flat(self, given: float | None) -> float:
        pin, motor = self._fitting.sizes.pin_diameter, self._motor
        if given is None:
            return pin * motor.flat / motor.shaft if motor and motor.shaft else 0
        least, most = (share * pin for share in FLATS_IN_PINS)
        if given and not least <= given <= most:
            depths = f"from {least:.3g} to {most:.3g} deep on a shaft of {pin:g}, or 0 for a round one"
            raise input_error("shaft_flat", f"the flat must be {depths}, not {given:g}", "out_of_range")
        return given

    def _turned_to_fit(self, motor: Motor) -> Pattern:
        """Its holes miss the others in the back plate and, if they can, the obstacles. Square to the axes is best."""
        fitting, scale, pivot = self._fitting, 1 / MILLIMETRES[self._units], self._fitting.linkage.pivot
        rooms = {pin: room for pin, room in fitting.openings("ground").items() if self._layering.mounts[pin] == "back"}
        del rooms["crank_pivot"]

        def turned(step: int) -> Pattern:
            turn = cmath.rect(scale, math.tau * step / DIRECTIONS)
            screws = [Patch((pivot + turn * screw,), scale * motor.screw_hole / 2) for screw in motor.screws]
            return Pattern(Patch((pivot,), scale * motor.opening / 2), screws, scale * RIM)

        def in_the_way(pattern: Pattern) -> list[str]:
            return [pin for pin, room in rooms.items() if any(room.gap_to(hole) < 0 for hole in pattern.rooms())]

        def faults(step: int) -> tuple[int, int, bool]:
            pattern, zones = turned(step), fitting.sweep.zones
            met = sum(zone.is_within(hole.core, hole.radius) for zone in zones for hole in pattern.rooms())
            return len(in_the_way(pattern)), met, step % (DIRECTIONS // 4) > 0

        best = turned(min(range(DIRECTIONS), key=faults))
        if pins := in_the_way(best):
            cause = f"however a {motor.label} is turned, its holes run into {pins[0]!r} in the back plate"
            raise input_error("motor", f"{cause}. Choose a smaller one, or make the linkage larger with scale_by")
        return best
