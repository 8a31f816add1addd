"""Follows the one curve of states that a linkage can take, by its arc length (Allgower and Georg 1990).

Each step is predicted from the curve's tangent and curvature, and corrected by Newton's method across the tangent. So a
limit position of the input is an ordinary point, and a change point is passed straight through. Polynomials of the
fifth degree join the steps, and give any pose and its rates without another solution.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from linkwright.geometry import Reals
from linkwright.linkages.equations import SLACK, Equations, inverse

AIM = 2e-5  # of a prediction's error, which keeps that of the polynomials below 1e-9
FIRST_STEP, LEAST_STEP, LONGEST_STEP = 0.0231, 1e-7, 0.3
MOST_STEPS, MOST_CORRECTIONS = 3000, 8
STRAIGHT_ON = 0.98  # the least cosine between two neighbouring tangents
NUDGE = 1e-5
GEARS_REPEAT = 1e-7  # radians by which they may be out of step after whole turns


class Point(NamedTuple):
    arc: float
    jets: Reals
    """Three rows: the state and then the equations' measures, and their two derivatives by the arc length."""
    misfit: float
    """How far the spare links are from fitting."""


def point_at(equations: Equations, guess: Reals, tangent: Reals) -> Point | None:
    """Where the curve crosses the plane through a guess. Its arc length is left at 0."""
    state, count = guess, equations.count
    for _ in range(MOST_CORRECTIONS):
        values, jacobian, _ = equations.evaluate(state[None])
        solver = inverse(np.vstack([jacobian[0, :count], tangent]))
        state = state - (step := solver[:, :count] @ values[0, :count])
        if np.abs(step).max() < 1e-8:
            break
    else:
        return None
    onward = solver[:, count] / np.linalg.norm(solver[:, count])
    values, jacobians, _ = equations.evaluate(state + NUDGE * np.array([[0], [1], [-1]]) * onward)
    bends = (jacobians[1] - jacobians[2]) @ onward / (2 * NUDGE)
    curvature = -solver[:, :count] @ bends[:count]
    curvature -= (curvature @ onward) * onward
    measures = values[0, count:], jacobians[0, count:] @ onward, jacobians[0, count:] @ curvature + bends[count:]
    misfit = float(np.abs(values[0, :count]).max(initial=0))
    return Point(0, np.hstack([[state, onward, curvature], measures]), misfit) if misfit < SLACK else None


def follow(equations: Equations, start: Point, sense: int) -> Iterator[Point]:
    """The points after the start in one direction, until the curve ends or the steps run out."""
    here, step, unknowns = start, FIRST_STEP, equations.unknowns
    for _ in range(MOST_STEPS):
        state, tangent, curvature = here.jets[:, :unknowns]
        guess, heading = state + sense * step * tangent + step**2 / 2 * curvature, tangent + sense * step * curvature
        point, error = point_at(equations, guess, heading), math.inf
        if point and point.jets[1, :unknowns] @ tangent > STRAIGHT_ON:
            found = point.jets[:, :unknowns]
            misses = found[0] - guess, step / 3 * (found[1] - heading), step**2 / 6 * (found[2] - curvature)
            error = float(np.abs(misses).max())
            if error < 2 * AIM:
                yield (here := point._replace(arc=here.arc + sense * _arc_between(here, point, unknowns)))
        step = min(step * np.clip(0.9 * (AIM / (error + 1e-30)) ** (1 / 3), 0.37, 1.9), LONGEST_STEP)
        if step < LEAST_STEP:
            return


def closing(equations: Equations, points: list[Point]) -> list[Point] | None:
    """If the last step has passed the start again, but for whole turns: the points up to just there."""
    start, unknowns = points[0], equations.unknowns
    before, after = (each.jets[0, :unknowns] - start.jets[0, :unknowns] for each in points[-2:])
    laps, tangent = np.zeros(unknowns), start.jets[1, :unknowns]
    laps[2::3] = math.tau * np.round(after[2::3] / math.tau)
    back, beyond, step = (laps - before) @ tangent, (after - laps) @ tangent, points[-1].arc - points[-2].arc
    is_near = np.linalg.norm(after - laps - beyond * tangent) < 0.2 * step
    if not (back > 0 <= beyond and is_near and points[-1].jets[1, :unknowns] @ tangent > 0.9):
        return None
    gears = equations.evaluate(start.jets[:1, :unknowns] + laps)[0][0, : equations.count]
    if np.abs(gears).max(initial=0) > start.misfit + GEARS_REPEAT:
        return None
    kept = points[:-1] if back > step / 3 else points[:-2]
    end = start._replace(jets=start.jets.copy())
    end.jets[0, :unknowns] += laps
    return [*kept, end._replace(arc=kept[-1].arc + _arc_between(kept[-1], end, unknowns))]


def interpolation(arcs: Reals, jets: Reals) -> Callable[[Reals, int], Reals]:
    """Hermite's. It gives the columns, or their derivative of some order, with a row for each place on the curve."""
    steps = np.diff(arcs)[:, None]
    (start, a, b), (end, c, d) = ([each[:, n] * steps**n for n in range(3)] for each in (jets[:-1], jets[1:]))
    rise = end - start
    highest = [
        10 * rise - 6 * a - 4 * c - 1.5 * b + 0.5 * d,
        -15 * rise + 8 * a + 7 * c + 1.5 * b - d,
        6 * rise - 3 * a - 3 * c - 0.5 * b + 0.5 * d,
    ]
    powers = [term / steps**power for power, term in enumerate([start, a, b / 2, *highest])]
    derivatives = [[math.perm(power, order) * powers[power] for power in range(order, 6)] for order in range(3)]

    def at(places: Reals, order: int = 0) -> Reals:
        piece = (np.searchsorted(arcs, places, "right") - 1).clip(0, len(steps) - 1)
        terms, beyond = derivatives[order], (places - arcs.take(piece))[:, None]
        total = terms[-1].take(piece, axis=0)
        for term in terms[-2::-1]:
            total *= beyond
            total += term.take(piece, axis=0)
        return np.asarray(total)

    return at


def _arc_between(one: Point, other: Point, unknowns: int) -> float:
    """The chord, and what the curvature adds to it."""
    chord = float(np.linalg.norm(other.jets[0, :unknowns] - one.jets[0, :unknowns]))
    middle = (one.jets[2, :unknowns] + other.jets[2, :unknowns]) / 2
    return chord * (1 + chord**2 * float(middle @ middle) / 24)
