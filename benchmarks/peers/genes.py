"""An encoding in the unit cube, for the evolutionary peers and for the others' starts.

The lengths meet Grashof's rule and the steps fit in one turn by construction. The tracer's position is linear in the
crank pivot and the arm, so those are fitted and not searched. Only the rocker pivot's box needs a penalty.
"""

import cmath
import math

import numpy as np

from benchmarks.peers import model
from benchmarks.peers.model import (
    ARM,
    ARM_ANGLE,
    COUPLER,
    CRANK,
    FRAME,
    GROUND,
    MODE,
    ROCKER,
    START,
    STEPS,
    TOLERANCE,
    X,
    Y,
    compiled,
)

G_MODE, G_FRAME, G_CRANK, G_GROUND, G_COUPLER, G_ROCKER, G_START, G_SWEEP, G_SHARES = range(9)
SHORTEST, LONGEST = 0.05, 10.0  # the links that are worth searching, in sizes
PENALTY = 10.0


def count(case):
    """How many genes the case needs. Those for the timing come last."""
    if not case.problem.timing:
        return G_SHARES + len(case.targets) - 1
    return G_SWEEP if START in case.unknown else G_START


@compiled
def _length(gene, least, bounds):
    low, high = max(least, bounds[0]), min(LONGEST, bounds[1])
    return low * (high / low) ** gene


@compiled
def _clipped(value, bounds):
    return min(max(value, bounds[0]), bounds[1])


@compiled
def _shape(genes, bounds, level):
    design = bounds[:, 0].copy()
    design[MODE] = 1.0 if genes[G_MODE] < 0.5 else -1.0
    design[FRAME] = math.pi * (genes[G_FRAME] < 0.5) if level else math.tau * genes[G_FRAME]
    design[CRANK] = crank = _length(genes[G_CRANK], SHORTEST, bounds[CRANK])
    design[GROUND] = ground = _length(genes[G_GROUND], crank, bounds[GROUND])
    design[COUPLER] = coupler = _length(genes[G_COUPLER], crank, bounds[COUPLER])
    low = _clipped(abs(ground - coupler) + crank, bounds[ROCKER])
    design[ROCKER] = low + genes[G_ROCKER] * (_clipped(ground + coupler - crank, bounds[ROCKER]) - low)
    if len(genes) > G_START:
        design[START] = math.tau * genes[G_START]
    if len(genes) > G_SWEEP:
        scale = math.tau * genes[G_SWEEP] / (genes[G_SHARES:].sum() + 1e-100)
        for step in range(len(genes) - G_SHARES):
            design[STEPS + step] = scale * genes[G_SHARES + step]
    return design


@compiled
def _placed_at_random(genes, chance, level, bounds):
    design = _shape(genes, bounds, level)
    design[X], design[Y] = _clipped(4 * chance[0] - 2, bounds[X]), _clipped(4 * chance[1] - 2, bounds[Y])
    design[ARM], design[ARM_ANGLE] = _clipped(0.2 + 2.8 * chance[2], bounds[ARM]), math.tau * chance[3]
    return design


@compiled
def decode(genes, level, targets, bounds, box, from_x_axis):
    """The penalised error, the error if the design is feasible and else infinity, and the design.

    It minimises the sum of |pivot + arm * axis - rest|^2, where `rest` is a target less the crank.
    """
    design, points = _shape(genes, bounds, level), len(targets)
    frame, angle = cmath.rect(1.0, design[FRAME]), design[START] - from_x_axis * design[FRAME]
    axes, rests = np.empty_like(targets), np.empty_like(targets)
    mean_axis = mean_rest = overlap = 0j
    for index in range(points):
        angle += design[STEPS + index - 1] if index else 0.0
        pin, axis = model.pose(design, angle)
        axes[index], rests[index] = frame * axis, targets[index] - frame * pin
        mean_axis += axes[index] * (1 / points)
        mean_rest += rests[index] * (1 / points)
        overlap += axes[index].conjugate() * rests[index] * (1 / points)
    arm = (overlap - mean_axis.conjugate() * mean_rest) * (1 / max(1 - abs(mean_axis) ** 2, 1e-12))
    pivot = mean_rest - arm * mean_axis
    design[X], design[Y] = _clipped(pivot.real, bounds[X]), _clipped(pivot.imag, bounds[Y])
    pivot = complex(design[X], design[Y])
    arm = overlap - mean_axis.conjugate() * pivot
    design[ARM], design[ARM_ANGLE] = _clipped(abs(arm), bounds[ARM]), cmath.phase(arm)
    arm, error = cmath.rect(design[ARM], design[ARM_ANGLE]), 0.0
    for index in range(points):
        miss = pivot + arm * axes[index] - rests[index]
        error += miss.real**2 + miss.imag**2
    broken = model.violation(design, bounds, box)
    return error + PENALTY * broken**2, error if broken <= TOLERANCE else np.inf, design


@compiled
def decode_all(population, level, targets, bounds, box, from_x_axis):
    """The penalised error of each row, and the least feasible error with its design."""
    costs, least, best = np.empty(len(population)), np.inf, np.empty(len(bounds))
    for index in range(len(population)):
        costs[index], error, design = decode(population[index], level, targets, bounds, box, from_x_axis)
        if error < least:
            least, best = error, design
    return costs, least, best


def draw(case, rng, rows):
    """Random genes, with crank steps of about one size."""
    population = rng.random((rows, count(case)))
    population[:, G_SHARES:] = 0.4 + 0.2 * population[:, G_SHARES:]
    return population


def start(case, rng, draws):
    """A random design near the targets. If the case is `screened`, the best of some, each with its fitted place."""
    if not case.screened:
        return _placed_at_random(draw(case, rng, 1)[0], rng.random(4), case.level, case.bounds)
    population = draw(case, rng, draws)
    costs = decode_all(population, case.level, *case.arrays)[0]
    return decode(population[costs.argmin()], case.level, *case.arrays)[-1]
