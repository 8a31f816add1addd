"""Time to the published error on the papers' four-bar paths, side by side with other libraries, on one core.

./run python -m benchmarks.peers [--seeds N] [--cap SECONDS] [--plot FILE] [--only SOLVER...] [--help]
"""

import os

os.environ.update(dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"], "1"))

import argparse
import json
import sys
from pathlib import Path

from benchmarks.peers import runs, table
from benchmarks.peers.case import CASES

INSTALL = "./run uv pip install --group peers -c requirements.txt"


def parse():
    parser = argparse.ArgumentParser(prog="benchmarks.peers", description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("--seeds", type=int, default=9, metavar="N", help="runs of each solver on each case (9)")
    add("--cap", type=float, default=10.0, metavar="SECONDS", help="the longest that a run may take (10)")
    add("--plot", type=Path, metavar="FILE", help="draw the error against time")
    add("--only", nargs="*", choices=runs.SOLVERS, default=runs.SOLVERS, help="the solvers to measure (all)")
    add("--cases", nargs="+", choices=list(CASES), default=list(CASES), help="the cases to run (all)")
    add("--save", type=Path, metavar="FILE", help="write the raw measurements as JSON")
    add("--reuse", type=Path, metavar="FILE", help="for development: take the solvers not measured from a saved file")
    options = parser.parse_args()
    if options.seeds < 1 or not options.cap > 0:
        parser.error("--seeds and --cap must be above 0")
    for path in filter(None, (options.plot, options.save)):
        if not path.parent.is_dir():
            parser.error(f"there is no folder {path.parent}")
    try:
        options.saved = read_saved(options) if options.reuse else {}
    except (OSError, ValueError) as error:
        parser.error(f"--reuse: {error}")
    return options


def read_saved(options):
    saved = json.loads(options.reuse.read_text("utf-8"))
    if (saved["seeds"], saved["cap_s"]) != (options.seeds, options.cap):
        raise ValueError(f"the file needs --seeds {saved['seeds']} --cap {saved['cap_s']:g}")
    return saved["runs"]


def pin_to_one_core():
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    else:
        print("This system cannot pin a process to a core. Each solver still has one thread.", file=sys.stderr)


def main():
    options = parse()
    pin_to_one_core()
    for solver in options.only:
        if not runs.installed(solver):
            print(f"Skipping {solver}: {runs.library(solver)} is not installed. Run: {INSTALL}", file=sys.stderr)
    fresh = [solver for solver in runs.SOLVERS if solver in options.only and runs.installed(solver)]
    results = {name: dict(options.saved.get(name, {})) for name in [*options.cases, *options.saved]}
    shown = {name: results[name] for name in options.cases}
    solvers = [solver for solver in runs.SOLVERS if solver in fresh or all(solver in row for row in shown.values())]
    if not solvers:
        sys.exit("There is no solver to measure.")

    table.print_top(solvers)
    for name, row in shown.items():
        for solver in fresh:
            row[solver] = runs.measure(solver, name, CASES[name], options.seeds, options.cap)
        table.print_case(name, row, solvers)
        if options.save:
            options.save.write_text(json.dumps({"seeds": options.seeds, "cap_s": options.cap, "runs": results}))
    table.print_summary(shown, solvers, options.cap)
    if reused := [solver for solver in solvers if solver not in fresh]:
        print(f"Not measured in this run, but read from {options.reuse}: {', '.join(reused)}.")
    if options.plot:
        from benchmarks.peers import plot

        plot.draw(shown, solvers, options.cap, options.plot)


if __name__ == "__main__":
    main()
