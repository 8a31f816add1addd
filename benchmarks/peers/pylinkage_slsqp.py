"""pylinkage's `minimize_linkage`, restarted, on its compiled simulator, with a compiled finite-difference gradient.

Its `path_generation` cannot state these cases: it fits five points at most, and takes no bounds on lengths or pivots.
Its optimisers can, once the pivots and the crank angles are declared as dimensions of a component.
"""

import cmath

import numpy as np
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.dyads import FixedDyad, RRRDyad
from pylinkage.optimization import minimize_linkage
from pylinkage.simulation import Linkage
from pylinkage.solver import linkage_to_solver_data, simulate

from benchmarks.peers import genes, model, scipy_slsqp
from benchmarks.peers.model import ARM, ARM_ANGLE, COUPLER, CRANK, FRAME, GROUND, MODE, ROCKER, START, STEPS, compiled

PIVOT, ANCHOR, CRANK_PIN, ROCKER_PIN, TRACER = range(5)
UNBUILDABLE = 1e3
NUDGE = 1e-8


class Placement(Ground):
    """The crank's pivot, which also declares the unknowns that are no link's dimension."""

    count = 0

    def get_constraints(self):
        return (0.0,) * self.count


def four_bar(pivot):
    anchor, crank = Ground(3.0, 0.0), Crank(pivot, 1.0)
    rocker_pin = RRRDyad(crank.output, anchor, 3.0, 3.0)
    return Linkage([pivot, anchor, crank, rocker_pin, FixedDyad(crank.output, rocker_pin, 1.0, 0.0)])


@compiled
def error_of(free, design, unknown, targets, from_x_axis, kinds, parents, offsets, order):
    model.fill(design, unknown, free)
    pivot = complex(design[model.X], design[model.Y])
    anchor = pivot + cmath.rect(design[GROUND], design[FRAME])
    pin = pivot + cmath.rect(1.0, design[START] + (1 - from_x_axis) * design[FRAME])
    joints = np.array([pivot, anchor, pin, 0j, 0j])
    positions = joints.view(np.float64).reshape(-1, 2)
    dimensions = np.array([design[CRANK], 1.0, design[COUPLER], design[ROCKER], design[ARM], design[ARM_ANGLE]])
    error = 0.0
    for index, target in enumerate(targets):
        step = design[STEPS + index - 1] if index else 0.0
        # The simulator takes the nearer linkage, so a hint far out on one side holds the mode over a long step.
        pin = pivot + (joints[CRANK_PIN] - pivot) * cmath.rect(1.0 if index else design[CRANK], step)
        joints[ROCKER_PIN] = pin + 1j * design[MODE] * (anchor - pin)
        simulate(positions, dimensions, kinds, parents, offsets, order, 1, step)
        miss = joints[TRACER] - target
        error += miss.real**2 + miss.imag**2
    return error if error < UNBUILDABLE else UNBUILDABLE


@compiled
def gradient(free, *rest):
    here, nudged, out = error_of(free, *rest), free.copy(), np.empty(len(free))
    for index in range(len(free)):
        nudged[index] += NUDGE
        out[index] = (error_of(nudged, *rest) - here) / NUDGE
        nudged[index] = free[index]
    return out


def search(case, rng, watch):
    placement, design = Placement(0.0, 0.0), np.empty(len(case.bounds))
    linkage = four_bar(placement)
    placement.count = len(case.unknown) - len(linkage.get_constraints())
    data = linkage_to_solver_data(four_bar(Ground(0.0, 0.0)))  # the simulator refuses a subclass
    topology = data.joint_types, data.parent_indices, data.constraint_offsets, data.solve_order
    arguments = design, case.unknown, case.targets, case.from_x_axis, *topology

    def fitness(_linkage, free, _joints):
        error = error_of(np.array(free), *arguments)
        watch.see(error if model.violation(design, case.bounds, case.box) <= model.TOLERANCE else np.inf, design)
        return error

    while True:
        design[:] = genes.start(case, rng, scipy_slsqp.DRAWS)
        minimize_linkage(
            fitness,
            linkage,
            x0=design[case.unknown],
            bounds=tuple(case.bounds[case.unknown].T),
            order_relation=min,
            method="SLSQP",
            maxiter=scipy_slsqp.MOST_STEPS,
            tol=scipy_slsqp.stall(case),
            verbose=False,
            jac=lambda free: gradient(free, *arguments),
            constraints=scipy_slsqp.inequalities(case, design),
        )
