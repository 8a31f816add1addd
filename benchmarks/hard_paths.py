"""Paths that no four-bar traces well. The search is tuned on some of them, and judged on the others."""

import math

import numpy as np

from linkwright.linkages import read_linkage
from tests.chains import random_linkage

POINTS = 60


def arc(centre, radius, first_deg, last_deg, stretch=1.0):
    """`stretch` makes it an ellipse that is so many times as wide."""
    angles = np.radians(np.linspace(first_deg, last_deg, 90))
    return centre + radius * (stretch * np.cos(angles) + 1j * np.sin(angles))


def stroke(*parts):
    return np.hstack(parts).astype(complex), False


def loop(points):
    return np.append(points, points[0]).astype(complex), True


def gait(lift, skew):
    """A flat stance, and a step that leans forward."""
    share = np.linspace(0, 1, 90)
    return loop(
        np.hstack([100, 0, 100 * share + skew * np.sin(math.pi * share) + 1j * lift * np.sin(math.pi * share) ** 1.5])
    )


def ten_bar_curve(number):
    """Of a random linkage with one loop more than an eight-bar."""
    turn = np.linspace(0, math.tau, 720, endpoint=False)
    for seed in range(100_000 * number, 100_000 * (number + 1)):
        poses = read_linkage(random_linkage(seed, ["RRR"] * 4)).poses(turn)
        if poses.greatest_cosines().max() < 0.95:
            return loop(100 * poses.path("tracer"))
    raise AssertionError("no such linkage turns")


def curves():
    """Each is dense, with whether it is closed."""
    turn = np.linspace(0, math.tau, 720, endpoint=False)
    tuning = {
        "G": stroke(arc(0, 50, 50, 355, 0.85), 5 - 4.4j),
        "N": stroke(0, 100j, 65, 65 + 100j),
        "P": stroke(0, 100j, arc(30 + 73j, 27, 90, -90), 46j),
        "W": stroke(100j, 25, 50 + 70j, 75, 100 + 100j),
        "2": stroke(arc(30 + 70j, 30, 170, -45), 0, 62),
        "5": stroke(55 + 100j, 12 + 100j, arc(26 + 32j, 32, 125, -140)),
        "triangle": loop(np.array([0, 100, 50 + 87j])),
        "cardioid": loop(25 * (2 * np.exp(1j * turn) - np.exp(2j * turn))),
        "low gait": gait(22, 25),
        "ten-bar 1": ten_bar_curve(1),
        "J": stroke(10 + 100j, 60 + 100j, arc(30 + 30j, 30, 0, -180)),
        "M": stroke(0, 100j, 42 + 35j, 84 + 100j, 84),
        "R": stroke(0, 100j, arc(30 + 74j, 26, 90, -90), 14 + 48j, 60),
        "Z": stroke(100j, 70 + 100j, 0, 70),
        "3": stroke(arc(76j, 24, 150, -90, 1.15), arc(26j, 26, 90, -150, 1.15)),
        "6": stroke(arc(22 + 32j, 68, 85, 180, 0.78), arc(31j, 31, 180, 520)),
        "house": loop(np.array([0, 80, 80 + 60j, 40 + 100j, 60j])),
        "astroid": loop(50 * (np.cos(turn) ** 3 + 1j * np.sin(turn) ** 3)),
        "high gait": gait(55, -35),
        "ten-bar 2": ten_bar_curve(2),
    }
    kept_aside = {
        "7": stroke(100j, 68 + 100j, 22),
        "4": stroke(50, 50 + 100j, 28j, 72 + 28j),
        "9": stroke(arc(30 + 70j, 30, 0, 360), 60 + 28j, arc(32 + 28j, 28, 0, -140)),
        "question mark": stroke(arc(28 + 72j, 28, 170, -60), 28 + 38j, 28 + 10j),
        "sigma": stroke(70 + 100j, 100j, 40 + 50j, 0, 70),
        "omega": stroke(0, 28, arc(45 + 52j, 42, 246, -66), 62, 90),
        "D": loop(np.hstack([0, 100j, arc(20 + 50j, 50, 90, -90, 0.9)])),
        "arrowhead": loop(np.array([0, 100 + 40j, 80j, 28 + 40j])),
    }
    return {"tuning": tuning, "kept aside": kept_aside}


def sampled(curve, closed, count=POINTS):
    along = np.append(0, np.cumsum(np.abs(np.diff(curve))))
    return np.interp(np.linspace(0, along[-1], count, endpoint=not closed), along, curve)


def problem_of(curve, closed):
    points = sampled(curve, closed)
    return {"mechanism": "eight-bar", "points": np.c_[points.real, points.imag].tolist(), "closed": closed}
