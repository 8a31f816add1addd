"""How far each moving joint goes beyond each wall of the envelope. The pivots on the ground have boxes instead."""

import math

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import Reals, dot, load, points, store
from linkwright.search.kernels.goal import GROUND_LINK, MARGIN, Chain, Goal, Row
from linkwright.search.kernels.terms.peaks import NEAR_A_WALL, Gauge, bound_peaks, scan_cycle
from linkwright.search.kernels.workspace import ARCS, Poses, Scope, Workspace

OUTWARDS = (-1 + 0j, 1 + 0j, -1j, 1j)


def most_terms(goal: Goal, chain: Chain) -> int:
    return len(OUTWARDS) * ARCS * chain.joint_count


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    if not scope.is_swept:
        return count
    box, cycle = work.goal.envelope, scan_cycle(work, candidate, scope.samples)
    walls = (-box.low.real, box.high.real, -box.low.imag, box.high.imag)
    for joint in range(1, work.chain.own_joints):
        for wall in range(len(walls)):
            if work.chain.joints[joint].link != GROUND_LINK and walls[wall] < math.inf:
                gauge = Gauge(_read, _load, (joint, OUTWARDS[wall]), 0.0)
                count = bound_peaks(work, gauge, cycle, walls[wall] - MARGIN, NEAR_A_WALL, count)
    return count


@inline
def _read(work: Workspace, wall: tuple[int, complex], pose: Poses) -> Reals:
    joint, normal = wall
    return dot(load(pose.joints[joint]), normal)


@inline
def _load(work: Workspace, wall: tuple[int, complex], weights: Reals) -> None:
    joint, normal = wall
    store(work.scratch.forces[joint], points(normal.real, normal.imag) * weights)
