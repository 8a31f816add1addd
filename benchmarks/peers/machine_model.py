"""A compiled lever or four-bar with a strut, masses and a load: its figure, and a row for each constraint.

It covers what the benchmark's machines ask for, and no more. A design is a vector of the joints at the first target,
the spring's force, a bound on the figure, and the crank's turn from each target to the next. A row holds if it is not
negative.
"""

import cmath
import math
from typing import NamedTuple

import numba
import numpy as np

compiled = numba.njit(error_model="numpy")

CRANK_PIVOT, CRANK_PIN, ROCKER_PIN, ROCKER_PIVOT, TRACER, BASE, END = range(7)
FORCE, BOUND, STEPS = 14, 15, 16
BY_CRANK, BY_STRUT, BY_HAND = range(3)
GRAVITY = 9.80665
METRES = 1e-3  # in a unit of length
MOST_ROWS = 1000
DIFFERENCE = 1e-7


class Machine(NamedTuple):
    """A problem's figures. Zero, or an empty array, stands for what it lacks. Angles are in radians."""

    is_lever: bool
    closed: bool
    input: int
    size: float
    targets: np.ndarray
    tolerances: np.ndarray
    """Without them, the figure is the largest miss. With them, it is the peak input force."""
    turn: float
    """Of the coupler if there are targets, and else of the output."""
    turn_tolerance: float
    strut_lengths: np.ndarray
    shortest_strut: float
    stroke: float
    progression: float
    end_is_pin: bool
    base_box: np.ndarray
    kg: float
    mass_at: complex
    density: float
    speed: float
    output_torque: float
    transmission: float
    max_length: float
    max_ratio: float
    max_detour: float
    width: float
    body: np.ndarray
    obstacles: np.ndarray
    """The low and the high corner of each upright rectangle."""
    stretches: int
    parts: int
    """The samples from one target to the next."""
    facets: np.ndarray
    """The normals of a polygon that stands for the circle round a target. Without any, the circle is used."""
    unit: float
    """Of the figure."""


@compiled
def dot(a, b):
    return a.real * b.real + a.imag * b.imag


@compiled
def cross(a, b):
    return a.real * b.imag - a.imag * b.real


@compiled
def norm(a):
    return math.sqrt(dot(a, a))


@compiled
def joint(design, index):
    return complex(design[2 * index], design[2 * index + 1])


@compiled
def complete(machine, design):
    """Sets what follows from the rest. A strut's given lengths are met in closed form, which saves their equalities."""
    if machine.end_is_pin:
        design[2 * END], design[2 * END + 1] = design[2 * CRANK_PIN], design[2 * CRANK_PIN + 1]
    if len(machine.strut_lengths):
        pivot, base, end = joint(design, CRANK_PIVOT), joint(design, BASE), joint(design, END)
        base = end + (base - end) * (machine.strut_lengths[0] / norm(base - end))
        design[2 * BASE], design[2 * BASE + 1] = base.real, base.imag
        fixed, moving, side = norm(base - pivot), norm(end - pivot), math.copysign(1, cross(base - pivot, end - pivot))
        before = 0.0
        for index, length in enumerate(machine.strut_lengths):
            angle = side * math.acos(min(max((fixed**2 + moving**2 - length**2) / (2 * fixed * moving), -1), 1))
            if index:
                design[STEPS + index - 1] = angle - before
            before = angle


@compiled
def rod(machine, length, first, second):
    """The torque that a uniform bar takes. Each end is its velocity and its acceleration, by the crank's angle."""
    (v, a), (w, b) = first, second
    inertia = (dot(v, 2 * a + b) + dot(w, a + 2 * b)) / 6
    return machine.density * length * (GRAVITY * (v + w).imag / 2 + METRES * machine.speed**2 * inertia)


@compiled
def gap(points, low, high):
    """Between a line or a rectangle and an obstacle, along the axis that parts them most. Never too great."""
    centre, half = (low + high) / 2, (high - low) / 2
    first = (points[1] - points[0]) * (1 / norm(points[1] - points[0]))
    best = -np.inf
    for axis in (1 + 0j, 1j, first, 1j * first):
        least, most = np.inf, -np.inf
        for point in points:
            along = dot(point - centre, axis)
            least, most = min(least, along), max(most, along)
        best = max(best, max(least, -most) - abs(axis.real) * half.real - abs(axis.imag) * half.imag)
    return best


# The columns of a sweep, which has a line for each sample
PIN_AT, ROCKER_AT, TRACER_AT, END_AT, COUPLER_TURN = range(5)
INPUT_FORCE, COSINE, LENGTH, SINE = range(4)


@compiled
def sweep(machine, design, places, values):
    """The poses, and the input's force by virtual work."""
    a, b0, c0, d = joint(design, 0), joint(design, 1), joint(design, 2), joint(design, 3)
    p0, base, end0 = joint(design, TRACER), joint(design, BASE), joint(design, END)
    crank, coupler, rocker, arm, brace = norm(b0 - a), norm(c0 - b0), norm(c0 - d), norm(p0 - b0), norm(p0 - c0)
    mode, back, radius = math.copysign(1, cross(d - b0, c0 - b0)), (c0 - b0).conjugate(), norm(end0 - a)
    left = math.copysign(math.tau, design[STEPS]) - design[STEPS:].sum()
    turn, step, still = 1 + 0j, 1 + 0j, (0j, 0j)
    for index in range(len(places)):
        b = a + turn * (b0 - a)
        vb, ab = 1j * (b - a), a - b
        if machine.is_lever:
            torque, hand = machine.kg * GRAVITY * (turn * (machine.mass_at - a)).real, crank
        else:
            span = dot(d - b, d - b)
            values[index, COSINE] = (coupler**2 + rocker**2 - span) / (2 * coupler * rocker)
            along = (coupler**2 - rocker**2 + span) / (2 * span)
            u = (d - b) * complex(along, mode * math.sqrt(max(coupler**2 / span - along**2, 1e-4)))
            u *= coupler / norm(u)
            w, tilt = b + u - d, u * back * (1 / coupler**2)
            spin, swing = dot(vb, w) / cross(w, u), dot(vb, u) / cross(w, u)
            rest = ab - spin**2 * u + swing**2 * w
            pull = complex(-(spin**2), dot(rest, w) / cross(w, u))
            to_tracer, to_mass = tilt * (p0 - b0), tilt * (machine.mass_at - b0)
            vm, am = vb + 1j * spin * to_mass, ab + pull * to_mass
            torque = machine.kg * (GRAVITY * vm.imag + METRES * machine.speed**2 * dot(vm, am))
            torque -= machine.output_torque * swing
            tracer = vb + 1j * spin * to_tracer, ab + pull * to_tracer
            if machine.density:
                pin, other = (vb, ab), (vb + 1j * spin * u, ab + pull * u)
                torque += rod(machine, crank, still, pin) + rod(machine, rocker, still, other)
                torque += rod(machine, coupler, pin, other)
                torque += rod(machine, arm, pin, tracer) + rod(machine, brace, other, tracer)
            hand = norm(tracer[0])
            places[index, PIN_AT], places[index, ROCKER_AT] = b, b + u
            places[index, TRACER_AT], places[index, COUPLER_TURN] = b + to_tracer, tilt
        rate = hand if machine.input == BY_HAND else 1.0
        if machine.stroke:
            end = a + turn * (end0 - a)
            length = norm(end - base)
            growth = cross(end - a, end - base) / length
            squeeze = 1 - (length - machine.shortest_strut) / machine.stroke
            torque -= design[FORCE] * (1 + (machine.progression - 1) * squeeze) * growth
            places[index, END_AT], values[index, LENGTH], values[index, SINE] = end, length, growth / radius
            if machine.input == BY_STRUT:
                rate = max(abs(growth), 0.05 * radius)  # keeps the force finite at a dead point, which is infeasible
        values[index, INPUT_FORCE] = torque / rate
        if index % machine.parts == 0:
            at = STEPS + index // machine.parts
            step = cmath.rect(1.0, (design[at] if at < len(design) else left) / machine.parts)
        turn *= step


@compiled
def put(rows, count, value):
    rows[count] = value
    return count + 1


@compiled
def above(rows, count, values, factor, least):
    """Three rows for a quantity over the motion: at each end, and at its worst between them."""
    worst = np.inf
    for value in values[1:-1]:
        worst = min(worst, factor * value)
    rows[count], rows[count + 1], rows[count + 2] = (
        factor * values[0] - least,
        factor * values[-1] - least,
        worst - least,
    )
    return count + 3


@compiled
def within(machine, rows, count, miss, radius, unit):
    if not len(machine.facets):
        return put(rows, count, (radius - norm(miss)) / unit)
    inner = radius * math.cos(math.pi / len(machine.facets))
    for facet in machine.facets:
        count = put(rows, count, (inner - dot(miss, facet)) / unit)
    return count


@compiled
def strut_rows(machine, design, values, rows, count):
    size = machine.size
    if len(machine.strut_lengths):  # the base has been moved, so its box is no longer a bound
        for corner in (joint(design, BASE) - machine.base_box[0], machine.base_box[1] - joint(design, BASE)):
            count = put(rows, put(rows, count, corner.real / size), corner.imag / size)
    else:
        count = above(rows, count, values[:, LENGTH], 1 / size, machine.shortest_strut / size)
        count = above(rows, count, values[:, LENGTH], -1 / size, -(machine.shortest_strut + machine.stroke) / size)
    if machine.input == BY_STRUT:
        sign = math.copysign(1, values[len(values) // 2, SINE])
        count = above(rows, count, values[:, SINE], sign, math.sin(machine.transmission))
    return count


@compiled
def link_rows(machine, design, values, rows, count):
    a, b, c, d = joint(design, 0), joint(design, 1), joint(design, 2), joint(design, 3)
    ground, crank, coupler, rocker = links = norm(d - a), norm(b - a), norm(c - b), norm(c - d)
    arm = norm(joint(design, TRACER) - b) if len(machine.targets) else 0.0
    least, cosine = max(max(max(links), arm) / machine.max_ratio, machine.width), math.cos(machine.transmission)
    for length in links:
        count = put(rows, count, (length - least) / machine.size)
        count = put(rows, count, (machine.max_length - length) / machine.size)
    count = put(rows, count, (machine.max_length - arm) / machine.size)
    if not machine.closed:
        return above(rows, above(rows, count, values[:, COSINE], 1.0, -cosine), values[:, COSINE], -1.0, -cosine)
    count = put(rows, count, cosine - (coupler**2 + rocker**2 - (ground - crank) ** 2) / (2 * coupler * rocker))
    count = put(rows, count, cosine + (coupler**2 + rocker**2 - (ground + crank) ** 2) / (2 * coupler * rocker))
    return put(rows, count, math.tau - abs(design[STEPS:].sum()))


@compiled
def task_rows(machine, design, places, rows, count):
    targets, parts = machine.targets, machine.parts
    if machine.turn_tolerance:
        turn, pivot = 0.0, joint(design, ROCKER_PIVOT)
        if len(targets):
            turn = cmath.phase(places[-1, COUPLER_TURN])
        else:
            for index in range(1, len(places)):
                before, after = places[index - 1, ROCKER_AT] - pivot, places[index, ROCKER_AT] - pivot
                turn += math.atan2(cross(before, after), dot(before, after))
        count = put(rows, count, machine.turn_tolerance + turn - machine.turn)
        count = put(rows, count, machine.turn_tolerance - turn + machine.turn)
    for index, tolerance in enumerate(machine.tolerances):
        count = within(machine, rows, count, places[index * parts, TRACER_AT] - targets[index], tolerance, machine.size)
    for stretch in range(machine.stretches if len(targets) else 0):
        path = places[stretch * parts : (stretch + 1) * parts + 1, TRACER_AT]
        chord, worst = path[-1] - path[0], 0.0
        for point in path[1:-1]:
            share = min(max(dot(point - path[0], chord) / (dot(chord, chord) + 1e-12), 0), 1)
            worst = max(worst, norm(point - path[0] - share * chord))
        distance = max(norm(targets[(stretch + 1) % len(targets)] - targets[stretch]), machine.size / 10)
        count = put(rows, count, (machine.max_detour * distance - worst) / machine.size)
    return count


@compiled
def obstacle_rows(machine, design, places, rows, count):
    """A row for each obstacle and each of the three bars, the strut and the body, at their nearest sample."""
    a, b0, d = joint(design, CRANK_PIVOT), joint(design, CRANK_PIN), joint(design, ROCKER_PIVOT)
    base, body, half = joint(design, BASE), machine.body, machine.width / 2
    for obstacle in range(len(machine.obstacles)):
        low, high = machine.obstacles[obstacle, 0], machine.obstacles[obstacle, 1]
        rows[count : count + 5] = np.inf
        for index in range(len(places)):
            b, c, tilt = places[index, PIN_AT], places[index, ROCKER_AT], places[index, COUPLER_TURN]
            shift = b - tilt * b0
            corners = shift + tilt * body[0], shift + tilt * body[1], shift + tilt * body[2], shift + tilt * body[3]
            bars = gap((a, b), low, high) - half, gap((b, c), low, high) - half, gap((d, c), low, high) - half
            others = gap((base, places[index, END_AT]), low, high), gap(corners, low, high)
            for row, room in enumerate(bars + others):
                rows[count + row] = min(rows[count + row], room / machine.size)
        count += 5
    return count


@compiled
def evaluate(machine, design, places, values, rows):
    """Fills the rows. It returns the figure, the number of the problem's own rows, and that with the epigraph's."""
    complete(machine, design)
    sweep(machine, design, places, values)
    count = strut_rows(machine, design, values, rows, 0) if machine.stroke else 0
    if not machine.is_lever:
        count = task_rows(machine, design, places, rows, link_rows(machine, design, values, rows, count))
        count = obstacle_rows(machine, design, places, rows, count)
    figure, own, bound = 0.0, count, design[BOUND]
    if len(machine.targets) and not len(machine.tolerances):
        for index, target in enumerate(machine.targets):
            miss = places[index * machine.parts, TRACER_AT] - target
            figure, count = max(figure, norm(miss)), within(machine, rows, count, miss, bound, machine.unit)
        return figure, own, count
    for force in values[: len(values) - machine.closed, INPUT_FORCE]:
        figure = max(figure, abs(force))
        if machine.input != BY_HAND:  # one row will do, unless a spring brings the force near zero
            count = put(rows, count, (bound - abs(force)) / machine.unit)
        else:
            count = put(rows, put(rows, count, (bound - force) / machine.unit), (bound + force) / machine.unit)
    return figure, own, count


@compiled
def room_for(machine):
    samples = machine.stretches * machine.parts + 1
    return np.empty((samples, 5), np.complex128), np.empty((samples, 4)), np.empty(MOST_ROWS)


@compiled
def fill(design, free, unknown, scales):
    for index, column in enumerate(unknown):
        design[column] = free[index] * scales[index]


@compiled
def margins(free, machine, design, unknown, scales, margin):
    """The rows less a margin, and the figure if the design is feasible and else infinity."""
    places, values, rows = room_for(machine)
    fill(design, free, unknown, scales)
    figure, own, count = evaluate(machine, design, places, values, rows)
    for row in range(own):
        figure = figure if rows[row] >= 0 else np.inf
        rows[row] -= margin
    return rows[:count], figure


@compiled
def slopes(free, machine, design, unknown, scales, margin):
    """Of the rows, by forward differences."""
    places, values, rows = room_for(machine)
    design = design.copy()
    fill(design, free, unknown, scales)
    count = evaluate(machine, design, places, values, rows)[2]
    here, out = rows[:count].copy(), np.empty((len(free), count))
    for index, column in enumerate(unknown):
        fill(design, free, unknown, scales)
        design[column] += DIFFERENCE * scales[index]
        evaluate(machine, design, places, values, rows)
        for row in range(count):
            out[index, row] = (rows[row] - here[row]) / DIFFERENCE
    return out.T


@compiled
def best_start(machine, low, high, shares):
    """Of some random designs, the one that breaks the constraints least. Half of a four-bar's turn the other way."""
    places, values, rows = room_for(machine)
    design, best, least = low.copy(), low.copy(), np.inf
    for draw in range(len(shares)):
        for index in range(len(design)):
            design[index] = low[index] + shares[draw, index] * (high[index] - low[index])
        if machine.closed:  # a crank that turns fully is short
            for axis in range(2):
                design[2 * CRANK_PIN + axis] = design[axis] + (shares[draw, 2 + axis] - 0.5) * machine.size
        if not machine.is_lever and shares[draw, BOUND] < 0.5:
            for index in range(STEPS, len(design)):
                design[index] = -design[index]
        figure, own, _ = evaluate(machine, design, places, values, rows)
        design[BOUND] = figure
        broken = figure / machine.size if len(machine.targets) and not len(machine.tolerances) else 0.0
        for row in rows[:own]:
            broken += max(-row, 0)
        if broken < least:
            best, least = design.copy(), broken
    return best
