"""Any linkage as equations in the places and turns of all its links at once (Haug 1989).

A state has three numbers for each moving link: how far one of its joints has moved from the drawn pose, in sizes, and
how far the link has turned. Every equation is a sum of turns and of gaps. A gap is the distance between a point of one
link and a point of another, along a direction: a pin has two, and a slide and a strut one each.
"""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linkwright.geometry import Points, Reals, cross, dot
from linkwright.linkages.chain import Slide
from linkwright.linkages.coordinates import Coordinate
from linkwright.linkages.poses import Holes

if TYPE_CHECKING:
    from linkwright.linkages.linkage import Linkage

SLACK = 1e-4
"""In sizes. Spare links may misfit by this much, because nobody writes coordinates with every digit."""
MOST_ENTRIES = 1_000_000  # of the Jacobians that are held at once


class Gap(NamedTuple):
    link: str
    joint: str
    other_link: str
    other_joint: str
    direction: complex
    """Zero for that from the second point to the first."""
    is_slide: bool = False
    """If so, the direction turns with the second link."""


class Equations:
    """The rows are the constraints, then two for the input, and then each strut's length.

    The input's rows are the x and y of a hand, or else its change and zero.
    """

    def __init__(self, linkage: "Linkage", holes: Holes | None = None) -> None:
        self.linkage, self.size, chain = linkage, linkage.size, linkage.chain
        self.links = ["ground", *chain.hinges]
        self.unknowns = 3 * len(chain.hinges)
        self.gaps = list(self._joining_gaps())
        slides = [f"slides[{index}]" for index in range(len(chain.slides))]
        self.fields = ["links"] * (len(self.gaps) - len(slides)) + slides
        """Where a document has each constraint."""
        rows: list[dict[int | str, float]] = [{index: 1.0} for index in range(len(self.gaps))]
        for index, (driver, follower, ratio) in enumerate(linkage.gears):
            factors = self.unit_of(follower), -ratio * self.unit_of(driver)
            rows.append({})
            for coordinate, factor in zip((follower, driver), factors, strict=True):
                for term, sign in self._terms(coordinate).items():
                    rows[-1][term] = rows[-1].get(term, 0) + sign * factor / math.hypot(*factors)
            self.fields.append(f"gears[{index}]")
        self.count = len(rows)
        is_a_hand = linkage.input.kind == "hand"
        rows += [self._terms(linkage.input), self._terms(linkage.input, 1j) if is_a_hand else {}]
        rows += [self._terms(strut.length) for strut in linkage.struts.values()]
        self.mix = np.zeros((len(rows), len(self.gaps) + len(self.links)))
        """Each row's factors for the gaps, and then for the links' turns."""
        for number, row in enumerate(rows):
            for term, factor in row.items():
                self.mix[number, term if isinstance(term, int) else len(self.gaps) + self.links.index(term)] = factor
        self._arrange(holes or {})

    def unit_of(self, coordinate: Coordinate) -> float:
        """What a 1 here is to a user."""
        return math.degrees(1) if coordinate.turns else self.size

    def evaluate(self, states: Reals) -> tuple[Reals, Reals, Points]:
        """For each state: the rows' values, their Jacobian, and each gap's direction."""
        count, first, second, rows = len(states), self._first, self._second, np.arange(len(self.gaps))
        frames = np.concatenate([np.zeros((count, 1, 3)), states.reshape(count, len(self.links) - 1, 3)], axis=1)
        places, turns = self.anchors + frames[..., 0] + 1j * frames[..., 1], np.exp(1j * frames[..., 2])
        arm = turns[:, first] * self._arms[0]
        lever = places[:, first] + arm - places[:, second]
        gap = lever - turns[:, second] * self._arms[1]
        normal = np.where(self._directions, self._directions * turns[:, self._turning], gap / (np.abs(gap) + 1e-300))
        jacobian = np.zeros((count, len(rows), len(self.links), 3))
        jacobian[:, rows, first] = np.stack([normal.real, normal.imag, cross(arm, normal)], axis=-1)
        jacobian[:, rows, second] -= np.stack([normal.real, normal.imag, cross(lever, normal)], axis=-1)
        values = np.concatenate([dot(gap, normal), frames[..., 2]], axis=1) @ self.mix.T - self._drawn
        gaps = jacobian[:, :, 1:].reshape(count, len(rows), self.unknowns)
        return values, self.mix[:, : len(rows)] @ gaps + self._by_turns, normal

    def in_parts(self, count: int) -> Iterator[slice]:
        """Of so many states, few enough at a time to bound the memory."""
        step = max(MOST_ENTRIES // (len(self.mix) * self.unknowns), 1)
        return (slice(first, first + step) for first in range(0, count, step))

    def nearest_pose(self, state: Reals) -> Reals | None:
        """By Newton's method with the least steps. None if that leads to no state in which the links fit together."""
        for _ in range(40):
            values, jacobian, _ = self.evaluate(state[None])
            step = np.linalg.lstsq(jacobian[0, : self.count], values[0, : self.count], rcond=SLACK / 10)[0]
            if np.abs(step).max() < 1e-12:
                break
            state = state - step / max(1, 4 * np.abs(step).max())
        return state if np.abs(values[0, : self.count]).max(initial=0) < SLACK / 10 else None

    def _joining_gaps(self) -> Iterator[Gap]:
        linkage = self.linkage
        for joint, holders in linkage.chain.holders.items():
            first = linkage.holder(joint)
            for link in (link for link in holders if link != first):
                yield from (Gap(first, joint, link, joint, direction) for direction in (1, 1j))
        for (joint, link), line in linkage.directions.items():
            yield Gap(linkage.holder(joint), joint, link, joint, 1j * line, is_slide=True)

    def _terms(self, coordinate: Coordinate, direction: complex = 1) -> dict[int | str, float]:
        """A gap by its number, or a turn by its link."""
        (first, second), holder = coordinate.parts, self.linkage.holder
        if coordinate.turns:
            return {first: 1.0, second: -1.0}
        if coordinate.kind == "length":
            self.gaps.append(Gap(holder(first), first, holder(second), second, 0))
        else:
            line = self.linkage.directions[Slide(first, second)] if coordinate.kind == "travel" else direction
            self.gaps.append(Gap(holder(first), first, "ground", first, line))
        return {len(self.gaps) - 1: 1.0}

    def _arrange(self, holes: Holes) -> None:
        linkage, number = self.linkage, self.links.index

        def place(link: str, joint: str) -> complex:
            return (holes.get(link, linkage.joints)[joint] - linkage.pivot) / self.size

        held = [(link, linkage.chain.links[link]) for link in self.links[1:]]
        anchors = [place(link, min(joints, key=lambda each: linkage.holder(each) != "ground")) for link, joints in held]
        self.anchors = np.array([0j, *anchors])
        """The joint by which each link's place is measured. Where it can be, it is one that stands still."""
        self._first = np.array([number(gap.link) for gap in self.gaps], int)
        self._second = np.array([number(gap.other_link) for gap in self.gaps], int)
        self._turning = np.where([gap.is_slide for gap in self.gaps], self._second, 0)
        self._directions = np.array([gap.direction for gap in self.gaps], complex)
        self._arms = (
            np.array([place(gap.link, gap.joint) for gap in self.gaps]) - self.anchors[self._first],
            np.array([place(gap.other_link, gap.other_joint) for gap in self.gaps]) - self.anchors[self._second],
        )
        self._by_turns = np.zeros((len(self.mix), self.unknowns))
        self._by_turns[:, 2::3] = self.mix[:, len(self.gaps) + 1 :]
        self._drawn = np.zeros(len(self.mix))
        changes = slice(self.count - len(linkage.gears), self.count + 2)
        self._drawn[changes] = self.evaluate(np.zeros((1, self.unknowns)))[0][0, changes]


def inverse(matrices: Reals) -> Reals:
    """Of matrices with full rank. With more rows than columns, it is the one that gives least squares."""
    rows, columns = matrices.shape[-2:]
    if rows == columns:
        return np.asarray(np.linalg.inv(matrices + 1e-15 * np.eye(rows)))
    turned, triangle = np.linalg.qr(matrices)
    return np.asarray(np.linalg.solve(triangle + 1e-15 * np.eye(columns), turned.swapaxes(-1, -2)))
