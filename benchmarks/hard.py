"""Default eight-bar jobs on hard paths, beside a peer that is given the same processor time.

./run python -m benchmarks.hard "kept aside"|tuning [SEEDS] [PEER.py] [SHEET.png] [EFFORT]

The peer's file has `compile_all()`, and `solve(problem, dyads, seconds, seed)`, whose first result is a sum of squares.
"""

import importlib
import math
import statistics
import sys
from functools import partial
from pathlib import Path

import numpy as np
import shapely

import linkwright
from benchmarks.common import geometric_mean, print_heading, print_row, processor_seconds
from benchmarks.hard_paths import POINTS, curves, problem_of
from linkwright.compilation import load_kernels
from linkwright.linkages import linkage_of
from linkwright.models.problem import Problem


def traced(design, closed):
    first, last = np.radians([design.crank_angles_deg[0], design.crank_angles_deg[-1]])
    last = first + math.copysign(math.tau, last - first) if closed else last
    return linkage_of(design).trace(np.linspace(first, last, 4000))[0]


def curve_error(path, curve):
    """The RMS distance of all that the tracer draws from the true curve, by the length that it draws."""
    distances = shapely.distance(shapely.points(path.real, path.imag), shapely.linestrings(curve.real, curve.imag))
    return math.sqrt(np.average(distances**2, weights=np.abs(np.gradient(path))))


def load_peer(file):
    sys.path.insert(0, str(Path(file).parent))
    peer = importlib.import_module(Path(file).stem)
    peer.compile_all()
    return peer


def draw_sheet(file, drawn):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 5), layout="constrained")
    for axes, (name, (curve, path)) in zip(figure.subplots(2, len(drawn) // 2).flat, drawn.items(), strict=True):
        axes.plot(curve.real, curve.imag, color="#d1495b", lw=6, alpha=0.25, solid_capstyle="round")
        axes.plot(path.real, path.imag, color="#0b7a53", lw=1.2)
        axes.set(title=name, aspect="equal")
        axes.axis("off")
    figure.savefig(file, dpi=90)


def main(half="kept aside", seeds=5, peer_file=None, sheet=None, effort=1):
    load_kernels()
    peer, ratios, spreads, drawn = peer_file and load_peer(peer_file), [], [], {}
    print_heading("Path", "Seconds", "Median error", "Worst over best", "Whole curve", "Peer's error", "Error ratio")
    for name, (curve, closed) in curves()[half].items():
        problem = problem_of(curve, closed)
        solve = partial(processor_seconds, linkwright.solve, problem, designs=1, effort=float(effort))
        runs = [solve(seed=seed) for seed in range(int(seeds))]
        took, size = statistics.fmean(seconds for seconds, _ in runs), Problem.parse(problem).size
        designs = sorted((result.designs[0] for _, result in runs), key=lambda design: design.metric)
        errors = [design.error.relative_rms for design in designs]
        drawn[name] = curve, traced(designs[len(designs) // 2], closed)
        squares = [peer.solve(problem, 3, run[0], seed)[0] if peer else math.nan for seed, run in enumerate(runs)]
        theirs = math.sqrt(statistics.median(squares) / POINTS) / size
        ratios.append(statistics.median(errors) / theirs)
        spreads.append(errors[-1] / errors[0])
        figures = statistics.median(errors), curve_error(drawn[name][1], curve) / size, theirs
        ours, whole, other = (f"{1e6 * figure:.3g}" if figure < 1e-3 else f"{1e6 * figure:,.0f}" for figure in figures)
        print_row(name, f"{took:.1f}", ours, f"{spreads[-1]:.1f}", whole, other, f"{ratios[-1]:.2f}")
    print("\nErrors are RMS, in millionths of the size.")
    print(f"The median of worst over best is {statistics.median(spreads):.1f}.")
    print(f"Ours over the peer's: {geometric_mean(ratios):.2f} in the geometric mean, and {max(ratios):.2f} at most.")
    if sheet:
        draw_sheet(sheet, drawn)


if __name__ == "__main__":
    main(*sys.argv[1:])
