"""Fills an archive with true designs, and disguises their paths."""

import cmath
import math
from datetime import UTC, datetime, timedelta

import numpy as np

from linkwright.linkages import linkage_of
from linkwright.models.problem import Problem
from linkwright.models.request import Request
from linkwright.search.engine.defaults import with_defaults
from linkwright.verification import verify
from service.jobs.creation import store_job
from service.store.designs import DesignRows
from tests.planted import FAMILIES, plant

START = datetime(2026, 1, 1, tzinfo=UTC)


def planted_design(seed):
    """Half of them are four-bars."""
    planted = plant(seed, FAMILIES[max(seed % 4 - 1, 0)])
    return planted.problem, verify(Problem.parse(planted.problem), planted.linkage, planted.crank_angles_deg).design


def store(connection, number, problem, designs, **fields):
    """As a job that ended `number` minutes after the start."""
    request, ended = with_defaults(Request.parse({"problem": problem, **fields})), START + timedelta(minutes=number)
    columns = {"id": f"{number:016x}", "state": "succeeded", "referee": None, "created_at": ended, "finished_at": ended}
    DesignRows(columns["id"], request.problem, designs).store(
        connection, store_job(connection, request, columns), ended
    )
    return f"{columns['id']}-1"


def disguised(problem, design, seed, source="curve"):
    """The path moved, turned, scaled, and perhaps mirrored and reversed.

    It is given by its own `targets`, or by other points of its design's `curve` or of the targets' `polygon`.
    """
    rng, closed = np.random.default_rng(seed), problem.get("closed", False)
    steps = np.cumsum(np.append(0, rng.uniform(0.5, 1.5, rng.integers(14, 60))))
    shares = (steps[:-1] / steps[-1] + rng.random()) % 1 if closed else steps / steps[-1]
    if source == "targets":
        points = np.roll([complex(*point) for point in problem["points"]], closed * rng.integers(10))
    elif source == "polygon":
        corners = np.array([complex(*point) for point in problem["points"] + problem["points"][:closed]])
        travel = np.append(0, np.cumsum(np.abs(np.diff(corners))))
        points = np.interp(shares, travel / travel[-1], corners)
    else:
        first, last = np.radians(design.crank_angles_deg)[[0, -1]]
        points = linkage_of(design).trace(first + shares * (math.tau if closed else last - first))[0]
    points = (points - points.mean())[:: rng.choice([1, -1])]
    points = (points.conj() if rng.random() < 0.5 else points) * cmath.rect(10 ** rng.uniform(-2, 2), rng.uniform(0, 7))
    points += np.abs(points).max() * complex(*rng.uniform(-9, 9, 2))
    limits = {"max_length": None}  # the default follows the bounding box, which turns with the path
    return {
        "points": np.c_[points.real, points.imag].tolist(),
        "closed": closed,
        "mechanism": "any",
        "constraints": limits,
    }
