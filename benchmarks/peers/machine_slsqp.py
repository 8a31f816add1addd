"""SciPy's SLSQP on a machine, restarted from random designs within the boxes, with the peak as an epigraph."""

import json
import math
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, minimize

import linkwright
from benchmarks.peers import machine_model as model
from benchmarks.peers.machine_model import BASE, BOUND, END, FORCE, STEPS, TRACER, Machine
from benchmarks.peers.watch import Stop
from linkwright.errors import InputError
from linkwright.models.constraints import common_corners
from linkwright.models.problem import Problem

CASES = json.loads((Path(__file__).parent.parent / "machines.json").read_text("utf-8"))
JOINTS = ("crank_pivot", "crank_pin", "rocker_pin", "rocker_pivot", "tracer")
REACH = 1.5  # sizes from the targets' middle, within which a joint without a box starts
STALL = 1e-4  # as a share of the goal


class Settings(NamedTuple):
    draws: int = 1
    """Each start is the best of so many random designs."""
    samples: int = 16
    """Over the whole motion."""
    facets: int = 0
    """Of the polygon that stands for the circle round a target, or 0 for the circle itself."""
    unit: float = 1.0
    """Of the figure, in goals."""
    reach: float = 1.0
    """The unit of a joint's coordinates, in sizes."""
    margin: float = 1e-3
    """On each constraint, in sizes or radians."""
    most_steps: int = 30


UNTUNED = dict.fromkeys(CASES, Settings(samples=24, margin=1e-4, most_steps=100))  # our poses, and SciPy's own steps
# The fastest that were found for each case, on seeds from 100 up
TUNED = {
    "tipper": Settings(samples=4),
    "hatch": Settings(samples=8, unit=50),
    "bucket": Settings(samples=4, most_steps=10),
    "lift-door": Settings(samples=8, facets=6, unit=100, reach=0.1),
    "suspension": Settings(facets=8, unit=10, margin=1e-4, most_steps=15),
    "feeder": Settings(samples=36, unit=10, margin=1e-4, most_steps=120),
}
DRAWS = {"tipper": 10, "hatch": 10, "bucket": 300, "lift-door": 1000, "suspension": 100, "feeder": 5000}
SCREENED = {name: tuned._replace(draws=DRAWS[name]) for name, tuned in TUNED.items()}
SCREENED["bucket"] = SCREENED["bucket"]._replace(most_steps=30)


def corners_of(problem, name):
    boxes = problem.constraints.boxes_of(name, name.endswith("_pivot"), name == "rocker_pivot")
    return common_corners(*boxes.values())


def points_of(outline):
    return np.array([complex(*corner) for corner in outline], complex)


def machine_of(problem, goal, settings):
    limits, is_lever, count = problem.constraints, problem.mechanism == "lever", len(problem.targets)
    name, strut = next(iter((problem.struts or {"": None}).items()))
    mass, traces = problem.masses and problem.masses[0], problem.task != "function"
    turn = tolerance = 0.0
    if problem.task == "motion":
        turn, tolerance = np.ptp(problem.orientations_deg), 2 * problem.tolerances / problem.orientation_weight
    elif not traces:
        turn, tolerance = (problem.targets[1] - problem.targets[0]).real, 2 * problem.tolerances
    stretches = count - (not problem.closed)
    outlines = [points_of(obstacle.outline) for obstacle in limits.obstacles]
    return Machine(
        is_lever=is_lever,
        closed=bool(problem.closed),
        input=model.BY_CRANK if not problem.input else model.BY_STRUT if problem.input == name else model.BY_HAND,
        size=float(problem.size),
        targets=np.array(problem.targets if traces else [], complex),
        tolerances=np.array(problem.tolerance_list if traces and problem.tolerances else [], float),
        turn=math.radians(turn),
        turn_tolerance=math.radians(tolerance),
        strut_lengths=np.array((problem.timing and problem.timing.input_values) or [], float),
        shortest_strut=float(strut.closed if strut else 0),
        stroke=float(strut.stroke if strut else 0),
        progression=float(strut.progression if strut else 1),
        end_is_pin=bool(strut and strut.between[1] == "crank_pin"),
        base_box=np.array(corners_of(problem, f"{name}_base")),
        kg=float(mass.kg if mass else 0),
        mass_at=complex(*mass.at) if mass else 0j,
        density=float(problem.link_density or 0),
        speed=(problem.speed_rpm or 0) * math.tau / 60,
        output_torque=float(problem.load.output if problem.load else 0),
        transmission=math.radians(limits.min_transmission_angle_deg),
        max_length=float(limits.max_length),
        max_ratio=float(limits.max_length_ratio),
        max_detour=float(limits.max_detour or 0),
        width=float(limits.link_width or 0),
        body=points_of(problem.bodies[0].outline if problem.bodies else []),
        obstacles=np.array([np.sort(outline)[[0, -1]] for outline in outlines], complex).reshape(-1, 2),
        stretches=stretches,
        parts=max(2, math.ceil(settings.samples / stretches)),
        facets=np.exp(1j * np.linspace(0, math.tau, settings.facets, endpoint=False)),
        unit=float(settings.unit * goal),
    )


class Peer:
    def __init__(self, case, settings):
        self.case, self.settings, self.problem = case, settings, Problem.parse(case["problem"])
        self.machine = machine_of(self.problem, case["goal"], settings)
        self.strut_name, self.strut = next(iter((self.problem.struts or {"": None}).items()))
        self.names = dict(enumerate(JOINTS[: 2 if self.machine.is_lever else 4 + bool(len(self.machine.targets))]))
        if self.strut:
            self.names[BASE] = f"{self.strut_name}_base"
            self.names |= {} if self.machine.end_is_pin else {END: f"{self.strut_name}_end"}
        self.bounds, self.starts = self._ranges()
        self.unknown = np.flatnonzero(self.bounds[0] < self.bounds[1])
        scales = np.ones(self.bounds.shape[1])
        scales[:FORCE], scales[BOUND] = settings.reach * self.machine.size, self.machine.unit
        scales[FORCE] = settings.reach * self.bounds[1, FORCE]
        self.scales = scales[self.unknown]

    def _ranges(self):
        """The low and the high bound of each variable, and of its starts. The crank turns counter-clockwise."""
        problem, machine = self.problem, self.machine
        bounds = np.zeros((2, STEPS + len(problem.targets) - 1))
        for index, name in self.names.items():
            bounds[:, 2 * index : 2 * index + 2] = [(it.real, it.imag) for it in corners_of(problem, name)]
        bounds[:, FORCE], bounds[:, BOUND] = self.strut.forces if self.strut else 0, (0, np.inf)
        starts = bounds.copy()
        starts[:, BOUND] = 0
        if len(machine.targets):
            middle, first = machine.targets.mean(), machine.targets[0]
            around = np.add.outer([-REACH * machine.size, REACH * machine.size], [middle.real, middle.imag] * 7)
            starts[:, :FORCE] = np.where(np.isfinite(bounds[:, :FORCE]), bounds[:, :FORCE], around)
            starts[:, 2 * TRACER : 2 * TRACER + 2] = first.real, first.imag
        if machine.is_lever:
            room = machine.turn_tolerance * 0.999
            bounds[:, STEPS] = starts[:, STEPS] = machine.turn - room, machine.turn + room
        elif not len(machine.strut_lengths):
            bounds[:, STEPS:] = [[0.01], [math.tau]]
            starts[:, STEPS:] = [[0.5], [2.0]]
            timed = problem.crank_timing.given if problem.crank_timing else {}
            for index in (index for index in timed if index + 1 in timed):
                bounds[:, STEPS + index] = starts[:, STEPS + index] = math.radians(timed[index + 1] - timed[index])
        return bounds, starts

    def document(self, design):
        """The design as linkwright takes it."""
        joints = {name: design[2 * index : 2 * index + 2].tolist() for index, name in self.names.items()}
        links = {"ground": ["crank_pivot"], "crank": ["crank_pivot", "crank_pin"]}
        if not self.machine.is_lever:
            links["ground"].append("rocker_pivot")
            links["coupler"] = [name for name in ("crank_pin", "rocker_pin", "tracer") if name in joints]
            links["rocker"] = ["rocker_pivot", "rocker_pin"]
        first = np.angle(complex(*joints["crank_pin"]) - complex(*joints["crank_pivot"]))
        document = {"mechanism": self.problem.mechanism, "joints": joints, "links": links}
        document["output"] = "crank" if self.machine.is_lever else "rocker"
        document["crank_angles_deg"] = np.degrees(np.cumsum([first, *design[STEPS:]])).tolist()
        if self.strut:
            links["ground"].append(self.names[BASE])
            links["crank"] += [self.names[END]] if END in self.names else []
            strut = self.strut.model_dump(include={"closed", "stroke", "progression"})
            ends = [self.names[BASE], self.names.get(END, "crank_pin")]
            document["struts"] = {self.strut_name: strut | {"joints": ends, "force": float(design[FORCE])}}
        return document

    def holds(self, design):
        try:
            checked = linkwright.check(self.case["problem"], self.document(design))
        except InputError:
            return False
        return not checked.faults and checked.metric <= self.case["goal"]

    def run(self, seed, cap_s):
        """The processor seconds to its first evaluation that passes the check, or infinity. Checks are not timed."""
        rng, goal, began = np.random.default_rng(seed), self.case["goal"], time.process_time()
        gradient = (self.unknown == BOUND).astype(float)
        at = int(gradient.argmax())
        options = {"maxiter": self.settings.most_steps, "ftol": STALL / self.settings.unit}

        def watched(free, machine, design, *rest):
            nonlocal began
            rows, figure = model.margins(free, machine, design, *rest)
            if figure <= goal:
                paused = time.process_time()
                if self.holds(design):
                    raise Stop(paused - began)
                began += time.process_time() - paused
            return rows

        while time.process_time() - began < cap_s:
            shares = rng.random((self.settings.draws, self.bounds.shape[1]))
            design, bounds = model.best_start(self.machine, *self.starts, shares), self.bounds.copy()
            if design[STEPS] < 0:
                bounds[:, STEPS:] = -bounds[::-1, STEPS:]
            arguments = self.machine, design, self.unknown, self.scales, self.settings.margin
            try:
                minimize(
                    lambda free: free[at],
                    design[self.unknown] / self.scales,
                    method="SLSQP",
                    jac=lambda free: gradient,
                    bounds=Bounds(*bounds[:, self.unknown] / self.scales),
                    constraints={"type": "ineq", "fun": watched, "jac": model.slopes, "args": arguments},
                    options=options,
                )
            except Stop as stop:
                return stop.args[0] if stop.args[0] <= cap_s else math.inf
        return math.inf
