"""The symbols of struts and gears, which the picture, the DXF and the plots share."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from linkwright.geometry import Points, unit
from linkwright.linkages import Linkage
from linkwright.linkages.coordinates import Coordinate

COILS = 7


class Gearing(NamedTuple):
    link: str
    """The one that holds the axles."""
    circles: list[tuple[complex, float]]
    belt: list[Points]

    def outlines(self) -> list[Points]:
        return [*(at + radius * np.exp(2j * np.linspace(0, np.pi, 73)) for at, radius in self.circles), *self.belt]


def is_spring(linkage: Linkage, name: str) -> bool:
    return bool(linkage.struts[name].force) and linkage.input.name != name


def strut_symbol(linkage: Linkage, name: str, radius: float) -> tuple[Points, Points]:
    """Its coils or its rod, and its barrel if it has one. It lies along +x from its base, at its drawn length."""
    strut = linkage.struts[name]
    length = abs(linkage.joints[strut.length.parts[0]] - linkage.joints[strut.length.parts[1]])
    if is_spring(linkage, name):
        sides = np.array([0, *(1j, -1j) * COILS, 0])
        return np.r_[0, length * np.linspace(0.15, 0.85, len(sides)) + radius * sides, length], np.empty(0, complex)
    corners = max(strut.closed, length / 3) * np.array([0.08, 0.85, 0.85, 0.08, 0.08])
    return np.array([0j, length]), corners + 1j * radius * np.array([1, 1, -1, -1, 1])


def strut_outlines(linkage: Linkage, radius: float) -> Iterator[Points]:
    """In the drawn pose."""
    for name, strut in linkage.struts.items():
        end, base = (linkage.joints[joint] for joint in strut.length.parts)
        yield from (base + unit(end - base) * each for each in strut_symbol(linkage, name, radius) if len(each))


def axle_of(linkage: Linkage, coordinate: Coordinate) -> str | None:
    """The pin about which one link turns on another."""
    first, second = (linkage.links.get(link, ()) if coordinate.turns else () for link in coordinate.parts)
    return next((joint for joint in first if joint in second), None)


def gearings(linkage: Linkage) -> Iterator[Gearing]:
    """Links that turn opposite ways have gears that mesh, and those that turn the same way have pulleys and a belt."""
    for driver, follower, ratio in (gear for gear in linkage.gears if gear.ratio):
        first, second = (linkage.joints.get(axle_of(linkage, each) or "") for each in (driver, follower))
        if driver.parts[1] != follower.parts[1]:
            continue
        if first is not None and second is not None and first != second:
            reach, along = abs(second - first) * (1 if ratio < 0 else 0.6), unit(second - first)
            radii = reach * abs(ratio) / (1 + abs(ratio)), reach / (1 + abs(ratio))
            lean = np.arccos((radii[0] - radii[1]) / abs(second - first))
            sides = along * np.exp([1j * lean, -1j * lean] if ratio > 0 else [])
            belt = [np.array([first, second]) + side * np.array(radii) for side in sides]
            yield Gearing(driver.parts[1], [(first, radii[0]), (second, radii[1])], belt)
        elif first is not None and follower.kind == "travel":
            yield Gearing("ground", [(first, np.degrees(abs(ratio)))], [])
        elif second is not None and driver.kind == "travel":
            yield Gearing("ground", [(second, np.degrees(1 / abs(ratio)))], [])
