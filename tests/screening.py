"""The screening kernel on its own, and its formulas in NumPy."""

import re
from collections import Counter

import numba
import numpy as np

from linkwright.models.problem import Problem
from linkwright.search.goals import build_goal
from linkwright.search.kernels import layout as at
from linkwright.search.kernels.screen import sum_over_marks
from linkwright.search.kernels.shapes import draw_shapes

compiled = numba.njit(error_model="numpy", _nrt=False)


@compiled
def _draw(goal, batches, random):
    for index in range(len(batches)):
        draw_shapes(goal, batches[index], 5.0, random)


@compiled
def screen(goal, batches, shares):
    for index in range(len(batches)):
        sum_over_marks(goal, batches[index], shares)


def drawn(problem, family, count):
    goal, batches = build_goal(Problem.parse(problem), family), at.new_batches(count)
    _draw(goal, batches, np.array([1], np.uint64))
    return goal, batches


def packed_instructions():
    """Arithmetic on several doubles at once, on x86 or ARM."""
    pattern = r"\b(v?(?:sqrt|div|mul|add|sub|fn?m(?:add|sub)\d+)pd|f(?:sqrt|div|mul|add|sub|mla)(?=\s+v\d+\.2d|\.2d))\b"
    return Counter(re.findall(pattern, "".join(screen.inspect_asm().values())))


def screen_in_numpy(goal, genes, shares):
    """The sums over the marks, for a whole population at once. The marks run down, and the shapes across."""
    marks, family, shares = goal.marks, goal.specs[0]["family"], shares[:, None]
    ground, coupler, rocker, mode = (genes[name] for name in ("ground", "coupler", "rocker", "mode"))
    shares = shares + genes["blend"] * (marks["even"][:, None] - shares)
    e = np.exp(1j * (genes["first"] + genes["sweep"] * shares * (1 + genes["warp"] * (1 - shares))))
    if family == at.CRANK_SLIDER:
        across = np.clip((rocker - genes["crank"] * e.imag) / coupler, -1, 1)
        u = mode * np.sqrt(1 - across * across) + 1j * across
    else:
        gap = ground - genes["crank"] * e
        square = gap.real * gap.real + gap.imag * gap.imag
        if family == at.FOUR_BAR:
            along = coupler * coupler - rocker * rocker + square
            least = along * along
            whole = np.maximum(4 * coupler * coupler * square, least)
            u = 1 / np.sqrt(whole * square) * gap * (along + 1j * (mode * np.sqrt(whole - least)))
        else:
            inverse = 1 / np.sqrt(square)
            across = np.clip(rocker * inverse, -1, 1)
            u = inverse * gap * (mode * np.sqrt(1 - across * across) - 1j * across)
    back, point = e.conj(), marks["point"].copy()
    sums = {"e": e.sum(0), "u": u.sum(0), "eu": (back * u).sum(0), "et": point @ back}
    return sums | {"ut": (point.conj() @ u).conj(), "hu": marks["heading"].conj() @ u}
