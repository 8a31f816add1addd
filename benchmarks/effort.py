"""How the error on the hard paths falls with the effort.

./run python -m benchmarks.effort [--mechanism NAME] [--half HALF] [--seeds N...] [--efforts E...] [--paths NAME...]
"""

import argparse

import numpy as np

import linkwright
from benchmarks.common import print_heading, print_row, processor_seconds
from benchmarks.hard_paths import curves, problem_of
from linkwright.compilation import load_kernels


def parse():
    parser = argparse.ArgumentParser(prog="benchmarks.effort", description=__doc__.splitlines()[0])
    parser.add_argument("--mechanism", default="eight-bar")
    parser.add_argument("--half", choices=list(curves()), default="kept aside")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1])
    parser.add_argument("--efforts", type=float, nargs="+", default=[1, 10])
    parser.add_argument("--paths", nargs="+")
    return parser.parse_args()


def run(problem, seed, effort):
    """The seconds, the error, and how many islands ended within 1 % of it."""
    took, result = processor_seconds(linkwright.solve, problem, seed=seed, effort=effort, designs=1, advice=False)
    ends = np.array([best or np.inf for best in {row.island: row.best for row in result.history}.values()])
    return took, 1e6 * result.designs[0].error.relative_rms, max((ends <= 1.01**2 * ends.min()).sum(), 1)


def main():
    options, rows = parse(), []
    load_kernels()
    print_heading("Path", "Seed", *(f"Effort {effort:g}" for effort in options.efforts))
    shapes = curves()[options.half]
    for name in options.paths or shapes:
        for seed in options.seeds:
            problem = problem_of(*shapes[name]) | {"mechanism": options.mechanism}
            rows.append([run(problem, seed, effort) for effort in options.efforts])
            print_row(name, seed, *(f"{error:.3g} in {took:.1f} s ({count})" for took, error, count in rows[-1]))
    times, errors, _ = np.exp(np.log(rows).mean(axis=0)).T
    print("\nErrors are RMS, in millionths of the size. Brackets count the islands that did as well.")
    for effort, took, error in zip(options.efforts, times, errors, strict=True):
        print(f"Effort {effort:g}: {error:.3g} in {took:.1f} s, which is {errors[0] / error:.2f} times lower.")
    print(f"{(np.diff(np.array(rows)[..., 1]) > 1e-6).sum()} runs are worse than one with less effort.")


if __name__ == "__main__":
    main()
