"""The Markdown table of median times, and the ratios to the best peer."""

import statistics

from benchmarks.common import geometric_mean, print_heading, print_row
from benchmarks.peers.runs import US


def median(runs):
    return statistics.median(run["seconds"] for run in runs)


def capped(runs):
    """Whether a miss is part of the median, which is then only a lower bound."""
    return 2 * sum(run["reached"] for run in runs) <= len(runs)


def print_top(solvers):
    print_heading("Case", *solvers, *(["Best peer over ours"] if _compares(solvers) else []))


def print_case(name, row, solvers):
    cells = [_cell(row[solver]) for solver in solvers]
    if _compares(solvers):
        best = _best_peer(row, solvers)
        mark = {(True, False): "≥ ", (False, True): "≤ ", (True, True): "? "}.get((capped(best), capped(row[US])), "")
        cells.append(f"{mark}{_ratio(row, solvers):,.1f}")
    print_row(name, *cells)


def print_summary(results, solvers, cap_s):
    print(f"\nMedian milliseconds (runs that reached the goal/runs tried). A miss counts as {cap_s:g} s,", end=" ")
    print("and ≥ marks a median that rests on one.")
    if _compares(solvers):
        ratios = {name: _ratio(row, solvers) for name, row in results.items()}
        least = min(ratios, key=ratios.get)
        mean = geometric_mean(ratios.values())
        print(f"Best peer over ours: geometric mean {mean:.1f}, least {ratios[least]:.1f} ({least}).")


def _compares(solvers):
    return US in solvers and len(solvers) > 1


def _cell(runs):
    reached = sum(run["reached"] for run in runs)
    return f"{'≥ ' if capped(runs) else ''}{1000 * median(runs):,.1f} ({reached}/{len(runs)})"


def _best_peer(row, solvers):
    return min((row[solver] for solver in solvers if solver != US), key=median)


def _ratio(row, solvers):
    return median(_best_peer(row, solvers)) / median(row[US])
