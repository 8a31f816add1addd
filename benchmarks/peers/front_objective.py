"""A compiled objective for a four-bar's front of error against material, under the buildable constraints.

The genes lie in the unit cube, and give only what cannot be fitted: the four links' proportions, the assembly mode, the
crank's direction, a first guess at the timing, and a price on material. The proportions let the crank turn and keep the
transmission angle by construction. The tracer is at

    pivot + frame * pin(angle) + arm * axis(angle),

which is linear in the three complex numbers `pivot`, `frame` and `arm`. Gauss-Newton steps fit those and the crank
angles, for the least mean squared error plus the price of the material. The other constraints are measured.

Lengths are in sizes, and points are measured from the targets' centre.
"""

import cmath
import math

import numpy as np

from benchmarks.peers.model import compiled
from linkwright.models.problem import Problem

G_KIND, G_GROUND, G_DIFFERENCE, G_SUM, G_MODE, G_SENSE, G_START, G_SWEEP, G_PRICE = range(GENES := 9)
CRANK_PIVOT, CRANK_PIN, ROCKER_PIN, ROCKER_PIVOT, TRACER = range(5)
JOINTS = ("crank_pivot", "crank_pin", "rocker_pin", "rocker_pivot", "tracer")
PRICES = 1e-7, 1e-1  # in squared sizes of error for one size of material
STEPS = 8
LONGEST_TURN = 0.4  # of a crank angle in one step, in radians
DETOUR_SAMPLES = 6
DETOUR_MARGIN = 0.97  # for what lies between the samples


class Objective:
    def __init__(self, document):
        problem = Problem.parse(document)
        if set(document) - {"mechanism", "points", "closed"} or problem.mechanism != "four-bar":
            raise ValueError("this objective is for a four-bar on a path, with the default constraints")
        limits, self.size, self.centre = problem.constraints, problem.size, np.mean(problem.targets)
        self.arguments = (
            (np.array(problem.targets) - self.centre) / self.size,
            bool(problem.closed),
            math.radians(limits.min_transmission_angle_deg),
            limits.max_length_ratio,
            limits.max_length / self.size,
            limits.max_detour,
        )

    def __call__(self, population):
        """For each row of genes: the RMS error, the material, and an excess that is at most 0 if it is feasible."""
        return _evaluate_all(population, *self.arguments)

    def design(self, genes):
        """As `linkwright.check` takes it, in the problem's own units."""
        joints, angles = np.empty(len(JOINTS), complex), np.empty(len(self.arguments[0]))
        _evaluate(genes, joints, angles, *self.arguments)
        places = (self.centre + self.size * joints).tolist()
        return {
            "mechanism": "four-bar",
            "joints": {name: [at.real, at.imag] for name, at in zip(JOINTS, places, strict=True)},
            "crank_angles_deg": np.degrees(angles).tolist(),
        }


@compiled
def _dot(one, other):
    return one.real * other.real + one.imag * other.imag


@compiled
def _stretched(gene):
    """The best designs often stand on a constraint, so a tenth of a gene's range at either end gives that end."""
    return min(max(1.25 * gene - 0.125, 1e-7), 1 - 1e-7)


@compiled
def _shape(genes, transmission, ratio):
    """The ground, the coupler and the rocker for a crank of 1, and the assembly mode.

    At a transmission angle m, the span from the crank's pin to the rocker's pivot has the square
    (coupler + rocker)^2 sin^2(m / 2) + (coupler - rocker)^2 cos^2(m / 2). Its extremes bound that sum and difference.
    """
    sine, cosine = math.sin(transmission / 2) ** 2, math.cos(transmission / 2) ** 2
    least = math.tan(math.pi / 4 + transmission / 2)
    ground = least * (ratio / least) ** _stretched(genes[G_GROUND])
    if genes[G_KIND] < 0.25:  # a double crank
        ground = 1 / ground
    near, far = (ground - 1) ** 2, (ground + 1) ** 2
    widest = math.sqrt(max(cosine * near - sine * far, 0.0) / (cosine - sine))
    difference = (2 * _stretched(genes[G_DIFFERENCE]) - 1) * widest
    low = math.sqrt((far - sine * difference**2) / cosine)
    high = min(math.sqrt((near - cosine * difference**2) / sine), 2 * ratio * min(ground, 1.0) - abs(difference))
    total = low * max(high / low, 1.0) ** _stretched(genes[G_SUM])
    return ground, (total + difference) / 2, (total - difference) / 2, 1.0 if genes[G_MODE] < 0.5 else -1.0


@compiled
def _pose(shape, angle):
    """In the ground link's frame: the crank's pin, the coupler's direction, and its turn for a turn of the crank."""
    ground, coupler, rocker, mode = shape
    pin = complex(math.cos(angle), math.sin(angle))
    gap = ground - pin
    inverse = 1 / math.sqrt(_dot(gap, gap))
    along = (coupler**2 + _dot(gap, gap) - rocker**2) * inverse / (2 * coupler)
    axis = gap * inverse * complex(along, mode * math.sqrt(1 - along**2))
    bar = coupler * axis - gap
    return pin, axis, -_dot(bar, 1j * pin) / (coupler * _dot(bar, 1j * axis))


@compiled
def _solve(system):
    """Gaussian elimination of a positive definite system, of which only the upper triangle is given.

    The last column holds the right-hand side, and then the solution.
    """
    count = len(system)
    for pivot in range(count):
        system[pivot, pivot] += 1e-10
        for row in range(pivot + 1, count):
            factor = system[pivot, row] / system[pivot, pivot]
            for column in range(row, count + 1):
                system[row, column] -= factor * system[pivot, column]
    for row in range(count - 1, -1, -1):
        for column in range(row + 1, count):
            system[row, count] -= system[row, column] * system[column, count]
        system[row, count] /= system[row, row]


@compiled
def _add(system, by_pivot, by_frame, by_arm, wanted, direction, weight):
    """Asks that a sum of multiples of the pivot, the frame and the arm be `wanted`, along one direction."""
    first, second = direction * by_pivot.conjugate(), direction * by_frame.conjugate()
    third = direction * by_arm.conjugate()
    terms = first.real, first.imag, second.real, second.imag, third.real, third.imag, _dot(wanted, direction)
    for row in range(6):
        for column in range(row, 7):
            system[row, column] += weight * terms[row] * terms[column]


@compiled
def _add_price(system, shape, frame, arm, price):
    """Each length in the material is replaced by the parabola that touches it from above at its present value."""
    _, coupler, rocker, _ = shape
    for by_frame, by_arm in ((1 + coupler + rocker + 0j, 0j), (0j, 1 + 0j), (-coupler + 0j, 1 + 0j)):
        weight = price / (2 * abs(by_frame * frame + by_arm * arm) + 1e-6)
        for direction in (1 + 0j, 1j):
            _add(system, 0j, by_frame, by_arm, 0j, direction, weight)


@compiled
def _fit(shape, sense, price, targets, angles):
    """The pivot, the frame and the arm. It moves the angles too, from the second step on, and keeps them in order.

    A target's angle is eliminated from the equations, which leaves little weight on its miss along the curve.
    """
    count, system = len(targets), np.empty((6, 7))
    pins, axes, pulls = np.empty_like(targets), np.empty_like(targets), np.empty_like(targets)
    pivot = frame = arm = 0j
    for step in range(STEPS):
        system[:] = 0.0
        damping = 0.05 * 0.4**step
        for index in range(count):
            pins[index], axes[index], rate = _pose(shape, angles[index])
            velocity = 1j * (frame * pins[index] + rate * arm * axes[index])
            square = _dot(velocity, velocity)
            tangent = velocity * (1 / math.sqrt(square)) if square else 1 + 0j
            pulls[index] = velocity * (1 / (square + damping**2))
            for direction, weight in ((1j * tangent, 1.0), (tangent, damping**2 / (square + damping**2))):
                _add(system, 1 + 0j, pins[index], axes[index], targets[index], direction, weight / count)
        if step:
            _add_price(system, shape, frame, arm, price)
        _solve(system)
        pivot, frame = complex(system[0, 6], system[1, 6]), complex(system[2, 6], system[3, 6])
        arm = complex(system[4, 6], system[5, 6])
        for index in range(count):
            turn = _dot(pulls[index], targets[index] - pivot - frame * pins[index] - arm * axes[index])
            angles[index] += min(max(turn, -LONGEST_TURN), LONGEST_TURN)
            if index:
                travel = max(sense * (angles[index] - angles[0]), sense * (angles[index - 1] - angles[0]) + 1e-9)
                angles[index] = angles[0] + sense * min(travel, math.tau - 1e-9 * (count - index))
    return pivot, frame, arm


@compiled
def _tracer(shape, placing, angle):
    pin, axis, _ = _pose(shape, angle)
    return placing[0] + placing[1] * pin + placing[2] * axis


@compiled
def _detour(shape, placing, sense, targets, closed, angles, reached):
    worst, count = 0.0, len(targets)
    for index in range(count if closed else count - 1):
        following = (index + 1) % count
        travel = angles[following] - angles[index] + (0.0 if following else sense * math.tau)
        chord, allowed = reached[following] - reached[index], max(abs(targets[following] - targets[index]), 0.1)
        samples = max(2, math.ceil(DETOUR_SAMPLES * abs(travel) / LONGEST_TURN))
        for sample in range(1, samples):
            offset = _tracer(shape, placing, angles[index] + travel * sample / samples) - reached[index]
            offset -= chord * min(max(_dot(offset, chord) / (_dot(chord, chord) + 1e-100), 0.0), 1.0)
            worst = max(worst, _dot(offset, offset) / allowed**2)
    return math.sqrt(worst)


@compiled
def _evaluate(genes, joints, angles, targets, closed, transmission, ratio, max_length, max_detour):
    """Writes the joints at the first target, and the crank's angles from the x-axis."""
    shape, sense, count = _shape(genes, transmission, ratio), 1.0 if genes[G_SENSE] < 0.5 else -1.0, len(targets)
    sweep = math.tau * (1.0 if closed else 0.1 + 0.9 * genes[G_SWEEP])
    for index in range(count):
        angles[index] = math.tau * genes[G_START] + sense * sweep * index / count
    price = PRICES[0] * (PRICES[1] / PRICES[0]) ** genes[G_PRICE]
    pivot, frame, arm = placing = _fit(shape, sense, price, targets, angles)

    reached, squares = np.empty_like(targets), 0.0
    for index in range(count):
        reached[index] = _tracer(shape, placing, angles[index])
        squares += _dot(reached[index] - targets[index], reached[index] - targets[index])
    ground, coupler, rocker, _ = shape
    scale = abs(frame)
    material = scale * (1 + coupler + rocker) + abs(arm) + abs(arm - frame * coupler)
    longest = max(scale * max(1.0, ground, coupler, rocker), abs(arm))
    excess = max(
        longest / max_length,
        longest / (ratio * scale * min(1.0, ground, coupler, rocker)),
        _detour(shape, placing, sense, targets, closed, angles, reached) / (DETOUR_MARGIN * max_detour),
    )

    pin, axis, _ = _pose(shape, angles[0])
    joints[CRANK_PIVOT], joints[CRANK_PIN], joints[TRACER] = pivot, pivot + frame * pin, reached[0]
    joints[ROCKER_PIN], joints[ROCKER_PIVOT] = pivot + frame * (pin + coupler * axis), pivot + frame * ground
    for index in range(count):
        angles[index] += cmath.phase(frame)
    return math.sqrt(squares / count), material, excess - 1


@compiled
def _evaluate_all(population, targets, closed, transmission, ratio, max_length, max_detour):
    out, joints, angles = np.empty((len(population), 3)), np.empty(5, np.complex128), np.empty(len(targets))
    for row in range(len(population)):
        out[row, 0], out[row, 1], out[row, 2] = _evaluate(
            population[row], joints, angles, targets, closed, transmission, ratio, max_length, max_detour
        )
    return out
