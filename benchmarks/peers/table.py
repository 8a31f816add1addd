"""The Markdown table of median times, and the ratios to the best peer."""

import statistics

from benchmarks.common import geometric_mean, print_heading, print_row
from benchmarks.peers.runs import SCREENED, US


def median(runs):
    return statistics.median(run["seconds"] for run in runs)


def capped(runs):
    """Whether a miss is part of the median, which is then only a lower bound."""
    return 2 * sum(run["reached"] for run in runs) <= len(runs)


def print_top(solvers):
    print_heading("Case", *solvers, *_fields(solvers))


def print_case(name, row, solvers):
    cells = [_cell(row[solver]) for solver in solvers]
    for peers in _fields(solvers).values():
        best = _best_peer(row, peers)
        mark = {(True, False): "≥ ", (False, True): "≤ ", (True, True): "? "}.get((capped(best), capped(row[US])), "")
        cells.append(f"{mark}{_ratio(row, peers):,.1f}")
    print_row(name, *cells)


def print_summary(results, solvers, cap_s):
    print(f"\nMedian milliseconds (runs that reached the goal/runs tried). A miss counts as {cap_s:g} s,", end=" ")
    print("and ≥ marks a median that rests on one.")
    for title, peers in _fields(solvers).items():
        ratios = {name: _ratio(row, peers) for name, row in results.items()}
        least = min(ratios, key=ratios.get)
        mean = geometric_mean(ratios.values())
        print(f"{title}: geometric mean {mean:.1f}, least {ratios[least]:.1f} ({least}).")


def _fields(solvers):
    """The groups of peers whose best is compared with us."""
    groups = {
        "Speed-up over the best peer": [solver for solver in solvers if solver != US and solver not in SCREENED],
        "Speed-up over the best screened peer": [solver for solver in solvers if solver in SCREENED],
    }
    return {title: peers for title, peers in groups.items() if peers and US in solvers}


def _cell(runs):
    reached = sum(run["reached"] for run in runs)
    return f"{'≥ ' if capped(runs) else ''}{1000 * median(runs):,.1f} ({reached}/{len(runs)})"


def _best_peer(row, peers):
    return min((row[peer] for peer in peers), key=median)


def _ratio(row, peers):
    return median(_best_peer(row, peers)) / median(row[US])
