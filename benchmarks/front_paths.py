"""Curves for the fronts of error against material. The search is tuned on one half of them, and judged on the other."""

import math

import numpy as np

from benchmarks.hard_paths import arc, loop, sampled, stroke

POINTS = 24


def curves():
    """Each is dense, with whether it is closed."""
    turn, share = np.linspace(0, math.tau, 720, endpoint=False), np.linspace(0, 1, 360)
    tuning = {
        "kidney": loop(50 * np.cos(turn) + 1j * (20 * np.sin(turn) + 14 * np.cos(2 * turn))),
        "sail": loop(np.hstack([0, arc(0, 70, 0, 90, 1.4)])),
        "crook": stroke(0, arc(22 + 80j, 22, 180, -30)),
        "ramp": stroke(100 * share + 22j * np.tanh(7 * (share - 0.4))),
    }
    kept_aside = {
        "drop": loop(50 * np.cos(turn) + 32j * np.sin(turn) * np.sin(turn / 2)),
        "slot": loop(np.hstack([arc(60, 18, -90, 90), arc(0, 18, 90, 270)])),
        "scroll": stroke((50 - 30 * share) * np.exp(5j * share)),
        "scoop": stroke(-25 + 60j, arc(20 + 20j, 20, 205, 270), 95),
    }
    return {"tuning": tuning, "kept aside": kept_aside}


def problem_of(curve, closed, mechanism="four-bar"):
    points = sampled(curve, closed, POINTS)
    return {"mechanism": mechanism, "points": np.c_[points.real, points.imag].tolist(), "closed": closed}
