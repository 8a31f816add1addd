"""How an eight-bar's error falls with the effort.

./run python -m benchmarks.effort PATH [EFFORT...]
"""

import sys

import linkwright
from benchmarks.common import print_heading, print_row, processor_seconds
from benchmarks.hard_paths import curves, problem_of
from linkwright.compilation import load_kernels


def main(name="W", *efforts):
    load_kernels()
    problem = problem_of(*{**curves()["tuning"], **curves()["kept aside"]}[name])
    print_heading("Effort", "Islands", "Seconds", "RMS error, in millionths of the size")
    for effort in map(float, efforts or (1, 10, 100)):
        took, result = processor_seconds(linkwright.solve, problem, seed=0, effort=effort, designs=1)
        error = 1e6 * result.designs[0].error.relative_rms
        print_row(f"{effort:g}", result.request["search"]["islands"], f"{took:.0f}", f"{error:.3g}")


if __name__ == "__main__":
    main(*sys.argv[1:])
