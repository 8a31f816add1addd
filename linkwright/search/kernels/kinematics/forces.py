"""What a machine asks of its input and its pins, by virtual work.

The linkage is placed a little before, at and a little after each crank angle. Their differences are its velocities and
accelerations. The input's force is the power of all the loads over the input's rate, whatever the input is.
"""

from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import (
    Points,
    Reals,
    accumulate,
    conjugate,
    cross,
    dot,
    load,
    maximum,
    points,
    reals,
    sqrt,
    store,
)
from linkwright.search.kernels.goal import HAND, LENGTH, TRAVEL, TURN, Coordinate
from linkwright.search.kernels.kinematics.dyads import SMALL
from linkwright.search.kernels.kinematics.holes import hole_forces
from linkwright.search.kernels.kinematics.placing import place_chain
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.workspace import Workspace

INPUT_FORCE, PIN_FORCE, INPUT_RATE, INPUT_COSINE = range(4)
"""What can be read. The rate of a strut is the sine of its transmission angle, and is negative where it shrinks."""
BEHIND, HERE, AHEAD = 1, 2, 3
"""Among the workspace's poses. The probe must hold the first target."""
STEP = 1.5e-3  # radians between them
AT_REST = 1e-12  # the squared rate below which the input's force stops growing


@kernel
def read_machine(work: Workspace, reading: int, span: int, angles: Reals) -> Reals:
    chain = work.chain
    for pose in range(BEHIND, AHEAD + 1):
        store(work.poses[pose].angle, angles + STEP * (pose - HERE))
    place_chain(chain, work.scratch, work.poses, integer(BEHIND), integer(AHEAD + 1), chain.joint_count)
    if reading >= INPUT_RATE and chain.input.kind == LENGTH:
        line, way = _strut_motion(work, chain.input)
        sine = dot(line, way) / sqrt(dot(line, line) * dot(way, way) + SMALL)
        return sine if reading == INPUT_RATE else sqrt(maximum(1.0 - sine * sine, SMALL))
    rate = _push(work, chain.input, reals(0.0))
    if reading >= INPUT_RATE:
        return rate
    force = -_apply_loads(work, span, rate) * rate / (rate * rate + AT_REST)
    if reading == PIN_FORCE:
        _push(work, chain.input, force)
        return sqrt(hole_forces(chain, work.scratch, work.poses[HERE])[1])
    for joint in range(chain.joint_count):
        store(work.scratch.forces[joint], 0j)
    for link in range(chain.link_count):
        store(work.scratch.torques[link], 0.0)
        store(work.scratch.link_forces[link], 0j)
    return force


@inline
def _apply_loads(work: Workspace, span: int, rate: Reals) -> Reals:
    """All but the input's force. Returns their power."""
    goal, chain, scratch, first, here = work.goal, work.chain, work.scratch, work.poses[0], work.poses[HERE]
    power, speeding = dot(_velocity(work, integer(chain.tracer)), goal.tracer_force), reals(0.0)
    accumulate(scratch.forces[chain.tracer], goal.tracer_force)
    if goal.output_load:
        power += goal.output_load * _push(work, chain.output, reals(goal.output_load))
    for index in range(goal.strut_count):
        strut, ends = goal.struts[index], chain.struts[index]
        if strut.force or strut.choice:
            line = load(here.joints[ends.first]) - load(here.joints[ends.second])
            force = strut.force + strut.choice * load(scratch.dimensions[strut.column])
            force *= 1.0 + strut.stiffness * (strut.longest - sqrt(dot(line, line)))
            power += force * _push(work, ends, force)
    if chain.input.kind == TURN:
        speeding = (_spin(work, integer(chain.input.first))[1] - _spin(work, integer(chain.input.second))[1]) / rate
    pace = 1.0 / (rate * rate + AT_REST)
    for index in range(goal.load_count):
        each, link = goal.loads[index], integer(chain.loaded_links[index])
        if each.spans >> span & 1:
            at = each.at if chain.loaded_joints[index] < 0 else load(first.joints[chain.loaded_joints[index]])[0]
            arm = -(load(first.joints[chain.origins[link]]) - at) * conjugate(load(first.directions[link]))
            weight, mass = points(each.force.real, each.force.imag), pace * each.mass
            power += _carry(work, link, arm, weight, each.torque, mass, pace * each.inertia, speeding)
    for index in range(chain.bar_count if goal.rod_weight or goal.rod_mass else 0):
        bar, link = chain.bodies[index], integer(chain.bodies[index].link)
        start, end = load(here.joints[bar.start]), load(here.joints[bar.end])
        arm = ((start + end) * 0.5 - load(here.joints[chain.origins[link]])) * conjugate(load(here.directions[link]))
        square = dot(end - start, end - start)
        weight, mass = points(sqrt(square), 0.0) * goal.rod_weight, sqrt(square) * pace * goal.rod_mass
        power += _carry(work, link, arm, weight, 0.0, mass, mass * square / 12.0, speeding)
    return power


@kernel
def _carry(
    work: Workspace, link: int, arm: Points, force: Points, torque: float, mass: Reals, inertia: Reals, speeding: Reals
) -> Reals:
    """Load a point of a link, given in the link's frame, and return the power.

    `speeding` is the input's acceleration over its rate, by which the crank slows down while the input is steady.
    """
    scratch, origin, (speed, change) = work.scratch, integer(work.chain.origins[link]), _spin(work, link)
    lever, behind, ahead = arm * load(work.poses[HERE].directions[link]), work.poses[BEHIND], work.poses[AHEAD]
    bend = load(behind.joints[origin]) + load(ahead.joints[origin]) - load(work.poses[HERE].joints[origin]) * 2.0
    velocity = _velocity(work, origin) + lever * points(0.0, speed)
    acceleration = bend * (1 / STEP**2) + lever * points(-speed * speed, change)
    whole, twist = force - (acceleration - velocity * speeding) * mass, torque - inertia * (change - speed * speeding)
    accumulate(scratch.forces[origin], whole)
    accumulate(scratch.link_forces[link], whole)
    accumulate(scratch.torques[link], twist + cross(lever, whole))
    return dot(whole, velocity) + twist * speed


@kernel
def _push(work: Workspace, coordinate: Coordinate, amount: Reals) -> Reals:
    """Apply a force or a torque in the sense in which a coordinate grows, and return its rate."""
    scratch, here, first, second = work.scratch, work.poses[HERE], integer(coordinate.first), integer(coordinate.second)
    if coordinate.kind == TURN:
        accumulate(scratch.torques[first], amount)
        accumulate(scratch.torques[second], -amount)
        return _spin(work, first)[0] - _spin(work, second)[0]
    line = velocity = _velocity(work, first)
    if coordinate.kind == TRAVEL:
        line = load(scratch.frame) * load(scratch.slopes[second])
    elif coordinate.kind != HAND:
        line, velocity = load(here.joints[first]) - load(here.joints[second]), velocity - _velocity(work, second)
    line *= 1.0 / sqrt(dot(line, line) + SMALL)
    accumulate(scratch.forces[first], line * amount)
    if coordinate.kind == LENGTH:
        accumulate(scratch.forces[second], -line * amount)
    return dot(velocity, line)


@inline
def _strut_motion(work: Workspace, strut: Coordinate) -> tuple[Points, Points]:
    """Its line, and the velocity of its end on the link of its base."""
    line = load(work.poses[HERE].joints[strut.first]) - load(work.poses[HERE].joints[strut.second])
    way = _velocity(work, integer(strut.first)) - _velocity(work, integer(strut.second))
    return line, way - line * points(0.0, _spin(work, integer(strut.link))[0])


@inline
def _velocity(work: Workspace, joint: int) -> Points:
    return (load(work.poses[AHEAD].joints[joint]) - load(work.poses[BEHIND].joints[joint])) * (0.5 / STEP)


@inline
def _spin(work: Workspace, link: int) -> tuple[Reals, Reals]:
    """A link's angular velocity and acceleration."""
    axis = load(work.poses[HERE].directions[link])
    back, on = (
        cross(axis, load(work.poses[BEHIND].directions[link])),
        cross(axis, load(work.poses[AHEAD].directions[link])),
    )
    return (on - back) * (0.5 / STEP), (on + back) * (1 / STEP**2)
