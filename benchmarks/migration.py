"""What migration buys, at equal budgets, on random curves that no mechanism traces exactly, under hard constraints.

./run python -m benchmarks.migration [PROBLEMS] [SEEDS]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np

import linkwright
from benchmarks.common import print_heading, print_row
from linkwright.compilation import load_kernels
from tests.planted import FAMILIES

BUDGETS = {30_000: 1, 120_000: 2, 800_000: None}  # with generations between exchanges, so that each budget has some
SETTINGS = {topology: (4, topology) for topology in ("ring", "full", "none")} | {"one island": (1, "none")}
CLOSE = 1.01


def hard_problem(number):
    rng = np.random.default_rng(number)
    closed, orders = bool(number % 2), np.array([1, -1, 2, -2, 3, -3])
    turn = np.linspace(0, 2 * np.pi if closed else rng.uniform(3, 5.5), rng.integers(12, 25), endpoint=False)
    curve = np.exp(1j * np.outer(turn, orders)) @ ((rng.normal(size=6) + 1j * rng.normal(size=6)) / orders**2)
    curve = (curve - curve.mean()) / np.hypot(np.ptp(curve.real), np.ptp(curve.imag))
    x, y = rng.uniform(-1.2, 1.2, 2)
    constraints = [
        {"min_transmission_angle_deg": 50, "max_length_ratio": 5},
        {"crank_pivot": {"x": [x, x], "y": [y, y]}, "max_detour": 0.2},
        {"envelope": {"x": [-0.9, 1.4], "y": [-1.4, 0.9]}},
    ][number % 3]
    family = FAMILIES[max(number // 6 % 4 - 1, 0)]
    return {"points": np.c_[curve.real, curve.imag], "closed": closed, "mechanism": family, "constraints": constraints}


def error(run):
    number, budget, setting, seed = run
    islands, topology = SETTINGS[setting]
    search = {"evaluations": budget, "islands": islands, "migration": {"topology": topology, "every": BUDGETS[budget]}}
    try:
        result = linkwright.solve(hard_problem(number), seed=seed, **search)
    except linkwright.NoFeasibleDesignError:
        return np.inf
    assert any(row.migrants_in for row in result.history) == (topology != "none"), run
    return result.designs[0].metric


def main(problems=24, seeds=4):
    load_kernels()
    axes = range(int(problems)), BUDGETS, SETTINGS, range(int(seeds))
    with ProcessPoolExecutor() as pool:
        errors = np.reshape(list(pool.map(error, product(*axes))), [len(axis) for axis in axes])
    excess = errors / errors.min(axis=(1, 2, 3), keepdims=True)
    columns = (
        f"{budget:,}: {what}" for budget in BUDGETS for what in ("within 1 % of the best", "error over the best")
    )
    print_heading("Evaluations", *columns)
    for place, setting in enumerate(SETTINGS):
        runs = (excess[:, budget, place] for budget in range(len(BUDGETS)))
        cells = ((f"{(each <= CLOSE).sum()}/{each.size}", f"{np.exp(np.log(each).mean()):.3f}") for each in runs)
        print_row(setting, *(cell for pair in cells for cell in pair))


if __name__ == "__main__":
    main(*sys.argv[1:])
